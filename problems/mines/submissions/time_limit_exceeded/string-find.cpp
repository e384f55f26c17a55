// Uses std::string::find, which compares the word afresh at every place.
#include <iostream>
#include <string>
#include <vector>
using namespace std;

bool holds(const string& mine, const string& word) {
    return mine.find(word) != string::npos;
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
