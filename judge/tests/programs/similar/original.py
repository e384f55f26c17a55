import sys


def borders(pattern):
    table = [-1]
    for letter in pattern:
        k = table[-1]
        while k >= 0 and pattern[k] != letter:
            k = table[k]
        table.append(k + 1)
    return table


def occurrences(text, pattern):
    table = borders(pattern)
    found = k = 0
    for letter in text:
        while k >= 0 and (k == len(pattern) or pattern[k] != letter):
            k = table[k]
        k += 1
        found += k == len(pattern)
    return found


for line in sys.stdin:
    pattern, text = line.split()
    print(f"{pattern} occurs {occurrences(text, pattern)} times")
