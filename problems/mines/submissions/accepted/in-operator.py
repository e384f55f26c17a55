"""Python's `in` takes linear time on long strings since 3.10, so it is a fair
search.
"""


def read_words() -> list[str]:
    return [input() for _ in range(int(input()))]


def main() -> None:
    jewels = read_words()
    bombs = read_words()
    for index, mine in enumerate(input().split()):
        if any(w in mine for w in jewels) and not any(w in mine for w in bombs):
            print(index)


if __name__ == "__main__":
    main()
