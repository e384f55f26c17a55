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
    const int n = s.size();
    const std::vector<int> border = prefix_function(s);
    std::vector<int> occurrences(n + 1, 1);
    for (int length = n; length > 0; length--) {
        occurrences[border[length - 1]] += occurrences[length];
    }
    std::vector<int> lengths;
    for (int length = n; length > 0; length = border[length - 1]) lengths.push_back(length);
    std::cout << lengths.size() << '\n';
    for (auto length = lengths.rbegin(); length != lengths.rend(); ++length) {
        std::cout << *length << ' ' << occurrences[*length] << '\n';
    }
}
