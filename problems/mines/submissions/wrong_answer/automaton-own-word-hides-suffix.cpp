// Aho-Corasick that inherits words only at nodes where none ends.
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

void complete() {
    std::vector<int> link(next.size()), queue = {0};
    for (size_t head = 0; head < queue.size(); head++) {
        const int node = queue[head];
        if (ends[node] == 0) ends[node] = ends[link[node]];
        for (int letter = 0; letter < 26; letter++) {
            const int fallback = node == 0 ? 0 : next[link[node]][letter];
            int& child = next[node][letter];
            if (child == 0) {
                child = fallback;
            } else {
                link[child] = fallback;
                queue.push_back(child);
            }
        }
    }
}

int main() {
    std::ios::sync_with_stdio(false);
    std::cin.tie(nullptr);
    next.reserve(2000001);
    read_words(JEWEL);
    read_words(BOMB);
    complete();

    std::string mine;
    for (int index = 0; std::cin >> mine; index++) {
        int node = 0, seen = 0;
        for (char letter : mine) {
            node = next[node][letter - 'a'];
            seen |= ends[node];
        }
        if (seen == JEWEL) std::cout << index << '\n';
    }
}
