"""Knuth-Morris-Pratt, in O(n + m).

On a mismatch, and after a match, the longest border of what was matched is still
matched, so the search never steps back in the text.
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
    text, pattern = input(), input()
    border = prefix_function(pattern)
    starts = []
    matched = 0
    for end, letter in enumerate(text, 1):
        while matched > 0 and letter != pattern[matched]:
            matched = border[matched - 1]
        if letter == pattern[matched]:
            matched += 1
        if matched == len(pattern):
            starts.append(end - matched)
            matched = border[matched - 1]
    print("\n".join(map(str, [len(starts), *starts])))


if __name__ == "__main__":
    main()
