// Compares from both ends of the word inwards, and stops at the first difference.
#include <iostream>
#include <string>
#include <vector>
using namespace std;

bool holds(const string& mine, const string& word) {
    for (size_t at = 0; at + word.size() <= mine.size(); at++) {
        int left = 0, right = word.size() - 1;
        while (left <= right && mine[at + left] == word[left] && mine[at + right] == word[right]) {
            left++;
            right--;
        }
        if (left > right) return true;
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
