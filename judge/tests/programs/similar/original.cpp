#include <iostream>
#include <string>
#include <vector>
using namespace std;

vector<int> borders(const string &pattern) {
    vector<int> table(pattern.size() + 1, 0);
    table[0] = -1;
    for (size_t i = 0; i < pattern.size(); i++) {
        int k = table[i];
        while (k >= 0 && pattern[k] != pattern[i]) k = table[k];
        table[i + 1] = k + 1;
    }
    return table;
}

int occurrences(const string &text, const string &pattern) {
    vector<int> table = borders(pattern);
    int found = 0, k = 0;
    for (char c : text) {
        while (k >= 0 && (k == (int)pattern.size() || pattern[k] != c)) k = table[k];
        k++;
        if (k == (int)pattern.size()) found++;
    }
    return found;
}

int main() {
    string pattern, text;
    while (cin >> pattern >> text) cout << occurrences(text, pattern) << "\n";
}
