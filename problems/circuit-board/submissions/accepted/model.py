"""Two passes of Knuth-Morris-Pratt, in O(u R C) for u distinct pattern rows.

Give each distinct row of the pattern an id. Search every board row for each of
them, and note the id in the cell where it starts. The pattern is now a sequence
of ids, to be found down the columns.
"""

import sys
from array import array
from collections.abc import Sequence


def prefix_function(pattern: Sequence[int]) -> list[int]:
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


def search(text: Sequence[int], pattern: Sequence[int], border: list[int]) -> list[int]:
    """The start of each occurrence, from left to right."""
    if not pattern:
        return []
    found = []
    size = len(pattern)
    matched = 0
    for end, item in enumerate(text, 1):
        while matched > 0 and item != pattern[matched]:
            matched = border[matched - 1]
        if item == pattern[matched]:
            matched += 1
            if matched == size:
                found.append(end - size)
                matched = border[matched - 1]
    return found


def read_grid() -> list[bytes]:
    rows = int(sys.stdin.buffer.readline().split()[0])
    return [sys.stdin.buffer.readline().strip() for _ in range(rows)]


def main() -> None:
    board = read_grid()
    pattern = read_grid()
    columns = len(board[0])

    # Ids start at 1, so that 0 can mean that no row of the pattern starts in a cell.
    ids: dict[bytes, int] = {}
    sequence = [ids.setdefault(row, len(ids) + 1) for row in pattern]

    # Distinct rows of one length cannot start in the same cell, so one id a cell is
    # enough. An array takes two bytes for it, where a list would take eight.
    starts = array("H", [0]) * (len(board) * columns)
    for wanted, row_id in ids.items():
        border = prefix_function(wanted)
        for row, cells in enumerate(board):
            offset = row * columns
            for left in search(cells, wanted, border):
                starts[offset + left] = row_id

    # Column by column is the order that the output asks for.
    border = prefix_function(sequence)
    corners = [
        f"{top} {column}"
        for column in range(columns)
        for top in search(starts[column::columns], sequence, border)
    ]
    print("\n".join([str(len(corners)), *corners]))


if __name__ == "__main__":
    main()
