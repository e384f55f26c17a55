"""Exits with 42 if standard input is a valid test, else with 43."""

import re
import sys


def fault(data: bytes) -> str:
    """Says what is wrong with the input, or nothing."""
    if not re.fullmatch(rb"[a-z]{1,1000000}\n", data):
        return "expected one line of 1 to 1000000 lowercase letters"
    return ""


if __name__ == "__main__":
    found = fault(sys.stdin.buffer.read())
    if found:
        print(found, file=sys.stderr)
    sys.exit(43 if found else 42)
