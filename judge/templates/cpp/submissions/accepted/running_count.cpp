// Each number pairs with every equal one before it.
//
// A second method, which confirms the answers that are too large for the naive one.

#include <iostream>
#include <unordered_map>

int main() {
    std::ios::sync_with_stdio(false);
    int n;
    std::cin >> n;
    std::unordered_map<int, int> seen(n);
    long long pairs = 0;
    for (int number; std::cin >> number;) pairs += seen[number]++;
    std::cout << pairs << '\n';
}
