// Uses KMP down the columns, but tries each place in a row letter by letter.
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

template <class T>
vector<int> table(const T& p) {
    vector<int> border(p.size());
    for (int i = 1, k = 0; i < (int)p.size(); i++) {
        while (k > 0 && p[i] != p[k]) k = border[k - 1];
        if (p[i] == p[k]) k++;
        border[i] = k;
    }
    return border;
}

int main() {
    ios::sync_with_stdio(false);
    vector<string> board = read_grid(), pattern = read_grid();
    int R = board.size(), C = board[0].size(), r = pattern.size(), c = pattern[0].size();

    vector<string> distinct;
    vector<int> ids;
    for (const string& row : pattern) {
        int id = 0;
        while (id < (int)distinct.size() && distinct[id] != row) id++;
        if (id == (int)distinct.size()) distinct.push_back(row);
        ids.push_back(id);
    }

    vector<vector<int>> starts(R, vector<int>(C, -1));
    for (int id = 0; id < (int)distinct.size(); id++) {
        const string& p = distinct[id];
        for (int y = 0; y < R; y++) {
            for (int x = 0; x + c <= C; x++) {
                int j = 0;
                while (j < c && board[y][x + j] == p[j]) j++;
                if (j == c) starts[y][x] = id;
            }
        }
    }

    vector<pair<int, int>> found;
    vector<int> down = table(ids);
    for (int x = 0; x < C; x++) {
        int k = 0;
        for (int y = 0; y < R; y++) {
            while (k > 0 && starts[y][x] != ids[k]) k = down[k - 1];
            if (starts[y][x] == ids[k]) k++;
            if (k == r) {
                found.push_back({y - r + 1, x});
                k = down[k - 1];
            }
        }
    }

    cout << found.size() << '\n';
    for (auto [y, x] : found) cout << y << ' ' << x << '\n';
}
