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
    std::string text, pattern;
    std::cin >> text >> pattern;
    const std::vector<int> border = prefix_function(pattern);
    std::vector<int> starts;
    int matched = 0;
    for (int i = 0; i < (int)text.size(); i++) {
        while (matched > 0 && text[i] != pattern[matched]) matched = border[matched - 1];
        if (text[i] == pattern[matched]) matched++;
        if (matched == (int)pattern.size()) {
            starts.push_back(i + 1 - matched);
            matched = border[matched - 1];
        }
    }
    std::cout << starts.size() << '\n';
    for (int start : starts) std::cout << start << '\n';
}
