"""Prints how many of the numbers are distinct, and their median."""

import sys
from collections import Counter

n, *numbers = map(int, sys.stdin.read().split())
print(len(Counter(numbers)), sorted(numbers)[n // 2])
