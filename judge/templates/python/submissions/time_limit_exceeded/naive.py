"""Tries every pair."""

n = int(input())
numbers = input().split()
print(sum(numbers[i] == numbers[j] for j in range(n) for i in range(j)))
