"""Each number pairs with every equal one before it.

A second method, which confirms the answers that are too large for the naive one.
"""

input()
seen: dict[str, int] = {}
pairs = 0
for number in input().split():
    before = seen.get(number, 0)
    pairs += before
    seen[number] = before + 1
print(pairs)
