// Checks the word's rarest letter, then compares the whole word with memcmp.
#include <cstring>
#include <iostream>
#include <string>
#include <vector>
using namespace std;

bool holds(const string& mine, const string& word) {
    if (word.size() > mine.size()) return false;
    int counts[128] = {};
    for (char letter : word) counts[+letter]++;
    size_t rare = 0;
    for (size_t i = 0; i < word.size(); i++) {
        if (counts[+word[i]] < counts[+word[rare]]) rare = i;
    }
    for (size_t at = 0; at + word.size() <= mine.size(); at++) {
        if (mine[at + rare] == word[rare] && !memcmp(&mine[at], word.data(), word.size())) {
            return true;
        }
    }
    return false;
}

bool holds_any(const string& mine, const vector<string>& words) {
    for (const string& word : words) {
        if (holds(mine, word)) return true;
    }
    return false;
}

vector<string> read_words() {
    int count;
    cin >> count;
    vector<string> words(count);
    for (string& word : words) cin >> word;
    return words;
}

int main() {
    ios::sync_with_stdio(false);
    cin.tie(nullptr);
    vector<string> jewels = read_words(), bombs = read_words();
    string mine;
    for (int index = 0; cin >> mine; index++) {
        if (holds_any(mine, jewels) && !holds_any(mine, bombs)) cout << index << '\n';
    }
}
