// Tries each length from one more than the last border down, comparing with memcmp.
#include <cstring>
#include <iostream>
#include <string>

int main() {
    std::ios::sync_with_stdio(false);
    std::string s;
    std::cin >> s;
    int length = 0;
    std::cout << 0;
    for (int end = 2; end <= (int)s.size(); end++) {
        length++;
        while (length > 0 && std::memcmp(&s[0], &s[end - length], length) != 0) length--;
        std::cout << ' ' << length;
    }
    std::cout << '\n';
}
