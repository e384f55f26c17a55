import threading

gate = threading.Barrier(101)
for _ in range(100):
    threading.Thread(target=gate.wait).start()
gate.wait()
print(3)
