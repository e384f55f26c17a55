"""Exits with 42 if standard input is a valid test, else with 43.

The bound on the number of occurrences is not checked here: it takes a solution
to count them, and the generator has done so.
"""

import io
import re
import sys

MAX_SIDE = 5500


class InvalidInputError(Exception):
    """What is wrong with the line last read."""


class Reader:
    """Hands out the lines of an input, each checked against a regular expression."""

    def __init__(self, data: bytes) -> None:
        self.lines = io.BytesIO(data)
        self.number = 0

    def line(self, form: bytes, what: str) -> bytes:
        self.number += 1
        line = self.lines.readline()
        require(re.fullmatch(form + b"\n", line) is not None, what)
        return line[:-1]

    def end(self) -> None:
        self.number += 1
        require(not self.lines.read(1), "the end of the input")


def require(holds: bool, what: str) -> None:
    if not holds:
        raise InvalidInputError(f"expected {what}")


def read_grid(reader: Reader, max_rows: int, max_columns: int) -> tuple[int, int]:
    header = reader.line(rb"[1-9][0-9]{0,3} [1-9][0-9]{0,3}", "rows and columns")
    rows, columns = map(int, header.split())
    require(rows <= max_rows, f"at most {max_rows} rows")
    require(columns <= max_columns, f"at most {max_columns} columns")
    for _ in range(rows):
        reader.line(b"[!-~]{%d}" % columns, f"{columns} printable characters")
    return rows, columns


def fault(data: bytes) -> str:
    """Says what is wrong with the input, or nothing."""
    reader = Reader(data)
    try:
        rows, columns = read_grid(reader, MAX_SIDE, MAX_SIDE)
        read_grid(reader, rows, columns)
        reader.end()
    except InvalidInputError as error:
        return f"line {reader.number}: {error}"
    return ""


if __name__ == "__main__":
    found = fault(sys.stdin.buffer.read())
    if found:
        print(found, file=sys.stderr)
    sys.exit(43 if found else 42)
