// Compares the pattern letter by letter at every place in the text.
// A loop around std::string::find makes the same mistake, but its speed depends on the processor.
#include <iostream>
#include <string>
#include <vector>

int main() {
    std::ios::sync_with_stdio(false);
    std::string text, pattern;
    std::cin >> text >> pattern;
    std::vector<int> starts;
    for (size_t at = 0; at + pattern.size() <= text.size(); at++) {
        size_t matched = 0;
        while (matched < pattern.size() && text[at + matched] == pattern[matched]) matched++;
        if (matched == pattern.size()) starts.push_back(at);
    }
    std::cout << starts.size() << '\n';
    for (int start : starts) std::cout << start << '\n';
}
