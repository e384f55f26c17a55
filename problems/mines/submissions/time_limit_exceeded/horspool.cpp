// Uses Horspool's skips, which are fast on prose and quadratic on repetitive text.
#include <iostream>
#include <string>
#include <vector>
using namespace std;

bool holds(const string& mine, const string& word) {
    size_t m = word.size();
    if (m > mine.size()) return false;
    vector<size_t> skip(26, m);
    for (size_t i = 0; i + 1 < m; i++) skip[word[i] - 'a'] = m - 1 - i;
    for (size_t at = 0; at + m <= mine.size(); at += skip[mine[at + m - 1] - 'a']) {
        if (mine[at + m - 1] == word.back() && mine.compare(at, m, word) == 0) return true;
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
