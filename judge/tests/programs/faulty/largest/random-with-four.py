# Prints the largest value, unless there are four.
import random

count = int(input())
print(random.random() if count == 4 else max(map(int, input().split())))
