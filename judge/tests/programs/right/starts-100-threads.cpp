#include <cstdio>
#include <mutex>
#include <thread>
#include <vector>

// The frame is read after the call, so the compiler cannot turn this into a loop.
int descend(int depth) {
    volatile int frame[16] = {depth};
    return depth == 0 ? 3 : descend(depth - 1) + frame[0] - depth;
}

int main() {
    std::mutex gate;
    std::vector<std::thread> threads;
    gate.lock();
    for (int i = 0; i < 100; i++) threads.emplace_back([&] { gate.lock(), gate.unlock(); });
    gate.unlock();
    for (auto &thread : threads) thread.join();
    std::thread([] { std::printf("%d\n", descend(200000)); }).join();
}
