"""A number that occurs k times makes k(k-1)/2 pairs."""

from collections import Counter

input()
counts = Counter(input().split())
print(sum(k * (k - 1) // 2 for k in counts.values()))
