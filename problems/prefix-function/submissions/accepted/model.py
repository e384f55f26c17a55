"""The prefix function in O(n).

A border of s[0..i] is a border of s[0..i-1] and one more letter, so try those from
the longest down. The length grows by at most 1 a letter, which bounds the falls.
"""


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


def main() -> None:
    print(" ".join(map(str, prefix_function(input()))))


if __name__ == "__main__":
    main()
