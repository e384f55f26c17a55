"""The original with other names, comments, layout and order of functions, and with dead code."""

import sys

VERSION = "2.1"


def count(hay, needle):
    """Counts the matches."""
    pi = prefix(needle)
    total = j = 0
    steps = 0
    for ch in hay:
        steps += 2  # two more
        while j >= 0 and (
            j == len(needle) or needle[j] != ch  # a mismatch
        ):
            j = pi[j]
        j += 1
        if False:
            print("debugging", j)
        total += j == len(needle)
    return total


def unused(numbers):
    return sorted(set(numbers))[::-1]


def prefix(needle):
    pi = [-1]
    for ch in needle:
        j = pi[-1]
        while j >= 0 and needle[j] != ch:
            j = pi[j]
        pi.append(j + 1)
    return pi


for row in sys.stdin:
    needle, hay = row.split()
    print(f"{needle} occurs {count(hay, needle)} times")
