"""Exits with 42 if standard input is a valid test, else with 43."""

import re
import sys

MAX_NUMBERS = 300_000
LARGEST = 1_000_000_000


def require(holds: bool, what: str) -> None:
    if not holds:
        print(f"expected {what}", file=sys.stderr)
        sys.exit(43)


def read_numbers(lowest: int, highest: int) -> list[int]:
    """Reads a line of numbers with single spaces between them."""
    line = sys.stdin.buffer.readline()
    require(line.endswith(b"\n"), "a whole line")
    numbers = []
    for word in line[:-1].split(b" "):
        require(re.fullmatch(rb"0|-?[1-9][0-9]{0,17}", word) is not None, "a number")
        numbers.append(int(word))
        require(lowest <= numbers[-1] <= highest, f"a number in {lowest}..{highest}")
    return numbers


def main() -> None:
    first = read_numbers(1, MAX_NUMBERS)
    require(len(first) == 1, "n alone on the first line")
    require(len(read_numbers(0, LARGEST)) == first[0], "n numbers on the second line")
    require(not sys.stdin.buffer.read(1), "the end of the input")
    sys.exit(42)


if __name__ == "__main__":
    main()
