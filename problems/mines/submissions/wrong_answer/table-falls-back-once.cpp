// Builds the table with `if` where `while` is needed.
#include <iostream>
#include <string>
#include <vector>
using namespace std;

struct Matcher {
    string word;
    vector<int> border;
    int matched = 0;

    explicit Matcher(const string& w) : word(w), border(w.size()) {
        for (int i = 1, k = 0; i < (int)w.size(); i++) {
            if (k > 0 && w[i] != w[k]) k = border[k - 1];
            if (w[i] == w[k]) k++;
            border[i] = k;
        }
    }

    bool feed(char letter) {
        while (matched > 0 && letter != word[matched]) matched = border[matched - 1];
        if (letter == word[matched]) matched++;
        if (matched < (int)word.size()) return false;
        matched = border[matched - 1];
        return true;
    }
};

vector<Matcher> read_words() {
    int count;
    cin >> count;
    vector<Matcher> matchers;
    for (string word; count > 0 && cin >> word; count--) matchers.emplace_back(word);
    return matchers;
}

int main() {
    ios::sync_with_stdio(false);
    cin.tie(nullptr);
    vector<Matcher> jewels = read_words(), bombs = read_words();
    string mine;
    for (int index = 0; cin >> mine; index++) {
        for (Matcher& m : jewels) m.matched = 0;
        for (Matcher& m : bombs) m.matched = 0;
        bool jewel = false, bomb = false;
        for (char letter : mine) {
            for (Matcher& m : jewels) jewel |= m.feed(letter);
            for (Matcher& m : bombs) bomb |= m.feed(letter);
            if (bomb) break;
        }
        if (jewel && !bomb) cout << index << '\n';
    }
}
