"""Keep the longest palindrome that begins s, and mirror the rest, in O(n).

A prefix is a palindrome if it also ends the reverse of s, so the longest is the
border of s + "#" + reverse. The "#" keeps that border from outgrowing s.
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
    s = input()
    reverse = s[::-1]
    kept = prefix_function(s + "#" + reverse)[-1]
    print(reverse[: len(s) - kept] + s)


if __name__ == "__main__":
    main()
