import sys
import threading


def descend(depth: int) -> int:
    return 3 if depth == 0 else descend(depth - 1)


sys.setrecursionlimit(10**6)
threading.stack_size(1 << 28)
threading.Thread(target=lambda: print(descend(100_000))).start()
