// Trusts one polynomial hash modulo 998244353.
#include <iostream>
#include <string>
#include <vector>
using namespace std;

using Hash = unsigned long long;
const Hash BASE = 31, MOD = 998244353;

bool holds(const string& mine, const string& word) {
    int n = mine.size(), m = word.size();
    if (m > n) return false;
    Hash wanted = 0, power = 1, hash = 0;
    for (char letter : word) {
        wanted = (wanted * BASE + letter) % MOD;
        power = power * BASE % MOD;
    }
    for (int i = 0; i < n; i++) {
        hash = (hash * BASE + mine[i] + (i >= m ? (MOD - power) * mine[i - m] : 0)) % MOD;
        if (i + 1 >= m && hash == wanted) return true;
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
