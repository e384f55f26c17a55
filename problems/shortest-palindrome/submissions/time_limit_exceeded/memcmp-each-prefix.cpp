// Compares each prefix with its reverse, longest first, using memcmp.
#include <cstring>
#include <iostream>
#include <string>

int main() {
    std::ios::sync_with_stdio(false);
    std::string s;
    std::cin >> s;
    const std::string reverse(s.rbegin(), s.rend());
    size_t kept = s.size();
    while (std::memcmp(&s[0], &reverse[s.size() - kept], kept) != 0) kept--;
    std::cout << reverse.substr(0, s.size() - kept) << s << '\n';
}
