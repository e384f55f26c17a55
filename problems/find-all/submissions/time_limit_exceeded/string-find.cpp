// Calls std::string::find again after each match.
#include <iostream>
#include <string>
#include <vector>

int main() {
    std::ios::sync_with_stdio(false);
    std::string text, pattern;
    std::cin >> text >> pattern;
    std::vector<int> starts;
    for (size_t at = 0; (at = text.find(pattern, at)) != std::string::npos; at++) {
        starts.push_back(at);
    }
    std::cout << starts.size() << '\n';
    for (int start : starts) std::cout << start << '\n';
}
