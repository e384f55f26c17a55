"""Counts only the pairs that stand side by side."""

n = int(input())
numbers = input().split()
print(sum(numbers[i - 1] == numbers[i] for i in range(1, n)))
