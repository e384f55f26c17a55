"""Exits with 42 if standard input is a valid test, else with 43."""

import io
import re
import sys

MAX_WORDS = 50_000
MAX_LETTERS = 2_000_000
MAX_LINE = 20_000_000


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


def read_words(reader: Reader, letters: int) -> int:
    """Reads one list, and returns the letters of all words so far."""
    count = int(reader.line(rb"[1-9][0-9]{0,4}", "the number of words"))
    require(count <= MAX_WORDS, f"at most {MAX_WORDS} words")
    for _ in range(count):
        letters += len(reader.line(rb"[a-z]+", "a lowercase word"))
        require(letters <= MAX_LETTERS, f"at most {MAX_LETTERS} letters in all words")
    return letters


def read_mines(reader: Reader) -> None:
    line = reader.line(rb"[a-z ]+", "lowercase mines")
    require(b"  " not in b" " + line + b" ", "single spaces, only between mines")
    require(len(line) <= MAX_LINE, f"at most {MAX_LINE} characters")


def fault(data: bytes) -> str:
    """Says what is wrong with the input, or nothing."""
    reader = Reader(data)
    try:
        letters = read_words(reader, 0)
        read_words(reader, letters)
        read_mines(reader)
        reader.end()
    except InvalidInputError as error:
        return f"line {reader.number}: {error}"
    return ""


if __name__ == "__main__":
    found = fault(sys.stdin.buffer.read())
    if found:
        print(found, file=sys.stderr)
    sys.exit(43 if found else 42)
