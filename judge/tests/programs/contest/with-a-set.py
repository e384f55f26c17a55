"""Prints how many of the numbers are distinct, and their median."""

n = int(input())
numbers = sorted(map(int, input().split()))
print(len(set(numbers)), numbers[n // 2])
