// Checks the corners and the centre, then compares every row with memcmp.
#include <cstring>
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

int main() {
    ios::sync_with_stdio(false);
    vector<string> board = read_grid(), pattern = read_grid();
    int R = board.size(), C = board[0].size(), r = pattern.size(), c = pattern[0].size();

    pair<int, int> probes[] = {{0, 0}, {0, c - 1}, {r - 1, 0}, {r - 1, c - 1}, {r / 2, c / 2}};
    auto occurs = [&](int y, int x) {
        for (auto [i, j] : probes) {
            if (board[y + i][x + j] != pattern[i][j]) return false;
        }
        for (int i = 0; i < r; i++) {
            if (memcmp(&board[y + i][x], pattern[i].data(), c) != 0) return false;
        }
        return true;
    };

    vector<pair<int, int>> found;
    for (int x = 0; x + c <= C; x++) {
        for (int y = 0; y + r <= R; y++) {
            if (occurs(y, x)) found.push_back({y, x});
        }
    }

    cout << found.size() << '\n';
    for (auto [y, x] : found) cout << y << ' ' << x << '\n';
}
