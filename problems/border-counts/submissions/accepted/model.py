"""Count the occurrences of every prefix at once, in O(n).

Wherever a prefix ends, its longest border ends too. So each prefix, longest first,
adds its count to that border's. The borders of s are then one chain of links.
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
    border = prefix_function(s)
    occurrences = [1] * (len(s) + 1)
    for length in range(len(s), 0, -1):
        occurrences[border[length - 1]] += occurrences[length]
    lines = []
    length = len(s)
    while length > 0:
        lines.append(f"{length} {occurrences[length]}")
        length = border[length - 1]
    print(len(lines))
    print("\n".join(reversed(lines)))


if __name__ == "__main__":
    main()
