#include <cstdio>
#include <vector>

int main() {
    std::vector<char> cells(1L << 50);
    std::puts(cells.data());
}
