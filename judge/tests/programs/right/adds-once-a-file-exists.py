import os
import time

while not os.path.exists("FILE"):
    time.sleep(0.01)
print(sum(map(int, input().split())))
