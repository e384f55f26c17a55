// Trusts a polynomial hash that wraps around at 2^64.
#include <iostream>
#include <string>

int main() {
    std::ios::sync_with_stdio(false);
    std::string s;
    std::cin >> s;
    const std::string reverse(s.rbegin(), s.rend());
    const unsigned long long base = 0x9e3779b97f4a7c15;
    unsigned long long forwards = 0, backwards = 0, power = 1;
    size_t kept = 0;
    for (size_t i = 0; i < s.size(); i++, power *= base) {
        forwards = forwards * base + s[i];
        backwards += s[i] * power;
        if (forwards == backwards) kept = i + 1;
    }
    std::cout << reverse.substr(0, s.size() - kept) << s << '\n';
}
