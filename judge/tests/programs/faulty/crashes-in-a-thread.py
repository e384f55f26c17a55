import threading


def main():
    print([]["MemoryError"])


threading.Thread(target=main).start()
