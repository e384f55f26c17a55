// Builds the prefix function with `if` where `while` is needed.
#include <iostream>
#include <string>
#include <vector>

std::vector<int> prefix_function(const std::string& s) {
    std::vector<int> border(s.size());
    int length = 0;
    for (int i = 1; i < (int)s.size(); i++) {
        if (length > 0 && s[i] != s[length]) length = border[length - 1];
        if (s[i] == s[length]) length++;
        border[i] = length;
    }
    return border;
}

int main() {
    std::ios::sync_with_stdio(false);
    std::string s;
    std::cin >> s;
    const char* gap = "";
    for (int length : prefix_function(s)) {
        std::cout << gap << length;
        gap = " ";
    }
    std::cout << '\n';
}
