// The prefix function in O(n).
//
// A border of s[0..i] is a border of s[0..i-1] and one more letter, so try those from
// the longest down. The length grows by at most 1 a letter, which bounds the falls.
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
    const char* gap = "";
    for (int length : prefix_function(s)) {
        std::cout << gap << length;
        gap = " ";
    }
    std::cout << '\n';
}
