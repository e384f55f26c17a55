// Compares cell by cell from the bottom right, and stops at the first difference.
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

    auto occurs = [&](int y, int x) {
        for (int i = r - 1; i >= 0; i--) {
            for (int j = c - 1; j >= 0; j--) {
                if (board[y + i][x + j] != pattern[i][j]) return false;
            }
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
