#include <cstdio>

// The frame is read after the call, so the compiler cannot turn this into a loop.
int descend(int depth) {
    volatile int frame[16] = {depth};
    return depth == 0 ? 3 : descend(depth - 1) + frame[0] - depth;
}

int main() { std::printf("%d\n", descend(1000000)); }
