// On a mismatch, the prefix function starts over and never tries a shorter border.
#include <iostream>
#include <string>
#include <vector>

std::vector<int> prefix_function(const std::string& s) {
    std::vector<int> border(s.size());
    int length = 0;
    for (int i = 1; i < (int)s.size(); i++) {
        if (s[i] != s[length]) length = 0;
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
    const int kept = prefix_function(s + '#' + reverse).back();
    std::cout << reverse.substr(0, s.size() - kept) << s << '\n';
}
