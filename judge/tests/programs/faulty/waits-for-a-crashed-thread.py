import queue
import threading

answers = queue.Queue()
threading.Thread(target=lambda: answers.put(1 // 0)).start()
print(answers.get())
