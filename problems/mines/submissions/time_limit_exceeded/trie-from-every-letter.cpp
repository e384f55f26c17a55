// Walks a trie of the words from every letter of a mine, with no suffix links.
#include <array>
#include <iostream>
#include <string>
#include <vector>

enum Kind : unsigned char { JEWEL = 1, BOMB = 2 };

std::vector<std::array<int, 26>> next(1);
std::vector<unsigned char> ends(1);

void read_words(Kind kind) {
    int count;
    std::cin >> count;
    for (std::string word; count > 0 && std::cin >> word; count--) {
        int node = 0;
        for (char letter : word) {
            if (next[node][letter - 'a'] == 0) {
                next[node][letter - 'a'] = next.size();
                next.emplace_back();
                ends.push_back(0);
            }
            node = next[node][letter - 'a'];
        }
        ends[node] |= kind;
    }
}

int main() {
    std::ios::sync_with_stdio(false);
    std::cin.tie(nullptr);
    next.reserve(2000001);
    read_words(JEWEL);
    read_words(BOMB);

    std::string mine;
    for (int index = 0; std::cin >> mine; index++) {
        int seen = 0;
        for (size_t start = 0; start < mine.size(); start++) {
            int node = 0;
            for (size_t i = start; i < mine.size() && (node = next[node][mine[i] - 'a']); i++) {
                seen |= ends[node];
            }
        }
        if (seen == JEWEL) std::cout << index << '\n';
    }
}
