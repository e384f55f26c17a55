// Trusts a polynomial hash that wraps around at 2^64.
#include <iostream>
#include <string>
#include <vector>

int main() {
    std::ios::sync_with_stdio(false);
    std::string text, pattern;
    std::cin >> text >> pattern;
    std::vector<int> starts;
    const int n = text.size(), m = pattern.size();
    const unsigned long long base = 0x9e3779b97f4a7c15;
    unsigned long long wanted = 0, power = 1, hash = 0;
    for (char letter : pattern) {
        wanted = wanted * base + letter;
        power *= base;
    }
    for (int i = 0; i < n; i++) {
        hash = hash * base + text[i] - (i >= m ? text[i - m] * power : 0);
        if (i + 1 >= m && hash == wanted) starts.push_back(i + 1 - m);
    }
    std::cout << starts.size() << '\n';
    for (int start : starts) std::cout << start << '\n';
}
