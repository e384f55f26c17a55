// Trusts one polynomial hash modulo 10^9 + 7.
#include <iostream>
#include <string>
#include <vector>
using namespace std;

vector<string> read_grid() {
    int rows, columns;
    cin >> rows >> columns;
    vector<string> grid(rows);
    for (string& row : grid) cin >> row;
    return grid;
}

using Hash = unsigned long long;
const Hash MOD = 1000000007, ACROSS = 131, DOWN = 13331;

// The hash of each stretch of this length.
template <class T>
vector<Hash> windows(const T& items, int length, Hash base) {
    Hash power = 1, hash = 0;
    for (int i = 0; i < length; i++) power = power * base % MOD;
    vector<Hash> hashes;
    for (int i = 0; i < (int)items.size(); i++) {
        hash = (hash * base + items[i]) % MOD;
        if (i >= length) hash = (hash + (MOD - power) * items[i - length]) % MOD;
        if (i + 1 >= length) hashes.push_back(hash);
    }
    return hashes;
}

int main() {
    ios::sync_with_stdio(false);
    vector<string> board = read_grid(), pattern = read_grid();
    int R = board.size(), C = board[0].size(), r = pattern.size(), c = pattern[0].size();

    vector<Hash> rows;
    for (const string& row : pattern) rows.push_back(windows(row, c, ACROSS)[0]);
    Hash wanted = windows(rows, r, DOWN)[0];

    vector<vector<Hash>> columns(C - c + 1, vector<Hash>(R));
    for (int y = 0; y < R; y++) {
        vector<Hash> hashes = windows(board[y], c, ACROSS);
        for (int x = 0; x + c <= C; x++) columns[x][y] = hashes[x];
    }

    vector<pair<int, int>> found;
    for (int x = 0; x + c <= C; x++) {
        vector<Hash> hashes = windows(columns[x], r, DOWN);
        for (int y = 0; y + r <= R; y++) {
            if (hashes[y] == wanted) found.push_back({y, x});
        }
    }

    cout << found.size() << '\n';
    for (auto [y, x] : found) cout << y << ' ' << x << '\n';
}
