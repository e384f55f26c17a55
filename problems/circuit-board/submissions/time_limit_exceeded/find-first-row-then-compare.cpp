// Finds the first row with std::string::find, then compares the others.
#include <algorithm>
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

    vector<pair<int, int>> found;
    for (int y = 0; y + r <= R; y++) {
        for (size_t x = 0; (x = board[y].find(pattern[0], x)) != string::npos; x++) {
            int i = 1;
            while (i < r && board[y + i].compare(x, c, pattern[i]) == 0) i++;
            if (i == r) found.push_back({y, x});
        }
    }
    stable_sort(found.begin(), found.end(), [](auto a, auto b) { return a.second < b.second; });

    cout << found.size() << '\n';
    for (auto [y, x] : found) cout << y << ' ' << x << '\n';
}
