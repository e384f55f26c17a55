// Checks each prefix letter by letter, longest first, until one is a palindrome.
// Checking with memcmp makes the same mistake, but its speed depends on the processor.
#include <iostream>
#include <string>

bool starts_with_palindrome(const std::string& s, int length) {
    for (int left = 0, right = length - 1; left < right; left++, right--) {
        if (s[left] != s[right]) return false;
    }
    return true;
}

int main() {
    std::ios::sync_with_stdio(false);
    std::string s;
    std::cin >> s;
    const std::string reverse(s.rbegin(), s.rend());
    int kept = s.size();
    while (!starts_with_palindrome(s, kept)) kept--;
    std::cout << reverse.substr(0, s.size() - kept) << s << '\n';
}
