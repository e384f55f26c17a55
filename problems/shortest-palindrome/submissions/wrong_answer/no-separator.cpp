// Joins s to its reverse with nothing between, so the border can outgrow s.
#include <iostream>
#include <string>
#include <vector>

std::vector<int> prefix_function(const std::string& s) {
    std::vector<int> border(s.size());
    int length = 0;
    for (int i = 1; i < (int)s.size(); i++) {
        while (length > 0 && s[i] != s[length]) length = border[length - 1];
        if (s[i] == s[length]) length++;
        border[i] = length;
    }
    return border;
}

int main() {
    std::ios::sync_with_stdio(false);
    std::string s;
    std::cin >> s;
    const std::string reverse(s.rbegin(), s.rend());
    const int kept = prefix_function(s + reverse).back();
    std::cout << reverse.substr(0, kept < (int)s.size() ? s.size() - kept : 0) << s << '\n';
}
