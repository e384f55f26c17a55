"""One online Knuth-Morris-Pratt matcher for each word, in O(k (m + n)) for k words.

Every matcher is fed each letter of a mine, and all start afresh at the next mine.
A bomb settles its mine, so the rest of that mine is skipped.
"""

import sys


def prefix_function(pattern: str) -> list[int]:
    """For each prefix, the length of the longest shorter prefix that also ends it."""
    border = [0] * len(pattern)
    length = 0
    for i in range(1, len(pattern)):
        while length > 0 and pattern[i] != pattern[length]:
            length = border[length - 1]
        if pattern[i] == pattern[length]:
            length += 1
        border[i] = length
    return border


class Matcher:
    """Finds one word in letters that arrive one at a time."""

    def __init__(self, word: str) -> None:
        self.word = word
        self.border = prefix_function(word)
        self.matched = 0

    def feed(self, letter: str) -> bool:
        """Takes the next letter, and says whether the word ends with it."""
        word, matched = self.word, self.matched
        while matched > 0 and letter != word[matched]:
            matched = self.border[matched - 1]
        if letter == word[matched]:
            matched += 1
            if matched == len(word):
                self.matched = self.border[matched - 1]
                return True
        self.matched = matched
        return False


def read_matchers() -> list[Matcher]:
    return [Matcher(input()) for _ in range(int(input()))]


def worth_digging(mine: str, jewels: list[Matcher], bombs: list[Matcher]) -> bool:
    for matcher in jewels + bombs:
        matcher.matched = 0
    has_jewel = False
    for letter in mine:
        for bomb in bombs:
            if bomb.feed(letter):
                return False
        for jewel in jewels:
            if jewel.feed(letter):
                has_jewel = True
    return has_jewel


def main() -> None:
    jewels = read_matchers()
    bombs = read_matchers()
    for index, mine in enumerate(input().split()):
        if worth_digging(mine, jewels, bombs):
            sys.stdout.write(f"{index}\n")


if __name__ == "__main__":
    main()
