import sys

print("Exception in thread Thread-1:\nMemoryError", file=sys.stderr)
print(sum(map(int, input().split())))
