// Keep the longest palindrome that begins s, and mirror the rest, in O(n).
//
// A prefix is a palindrome if it also ends the reverse of s, so the longest is the
// border of s + "#" + reverse. The "#" keeps that border from outgrowing s.
#include <iostream>
#include <string>
#include <vector>

// border[i] is the length of the longest proper prefix of s[0..i] that also ends it.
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
    const int kept = prefix_function(s + '#' + reverse).back();
    std::cout << reverse.substr(0, s.size() - kept) << s << '\n';
}
