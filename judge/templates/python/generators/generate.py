"""Prints one input: generate.py FAMILY KEY=VALUE... --seed N

The same arguments must give the same input, so all chance comes from the seed.
"""

import random
import sys


def main() -> None:
    family, *settings, _, seed = sys.argv[1:]
    given = {key: int(value) for key, value in (word.split("=") for word in settings)}
    chance = random.Random(int(seed))

    if family == "random":
        numbers = [chance.randint(0, given["largest"]) for _ in range(given["n"])]
    elif family == "same":
        numbers = [given["value"]] * given["n"]
    else:
        sys.exit(f"unknown family: {family}")

    print(len(numbers))
    print(" ".join(map(str, numbers)))


if __name__ == "__main__":
    main()
