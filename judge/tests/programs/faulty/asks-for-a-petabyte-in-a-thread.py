import threading

threading.Thread(target=lambda: print(len(bytearray(1 << 50)))).start()
