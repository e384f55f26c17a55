// Two passes of Knuth-Morris-Pratt, in O(u R C) for u distinct pattern rows.
//
// Give each distinct row of the pattern an id. Search every board row for each of them, and note
// the id in the cell where it starts. The pattern is now a sequence of ids, to be found down the
// columns.
#include <iostream>
#include <map>
#include <string>
#include <utility>
#include <vector>

// border[i] is the length of the longest proper prefix of pattern[0..i] that also ends it.
template <class Sequence>
std::vector<int> prefix_function(const Sequence& pattern) {
    std::vector<int> border(pattern.size());
    int length = 0;
    for (int i = 1; i < (int)pattern.size(); i++) {
        while (length > 0 && pattern[i] != pattern[length]) length = border[length - 1];
        if (pattern[i] == pattern[length]) length++;
        border[i] = length;
    }
    return border;
}

// Calls found(start) for each occurrence, from left to right.
template <class Sequence, class Found>
void search(const Sequence& text, const Sequence& pattern, const std::vector<int>& border,
            Found found) {
    if (pattern.empty()) return;
    int matched = 0;
    for (int i = 0; i < (int)text.size(); i++) {
        while (matched > 0 && text[i] != pattern[matched]) matched = border[matched - 1];
        if (text[i] == pattern[matched]) matched++;
        if (matched == (int)pattern.size()) {
            found(i + 1 - matched);
            matched = border[matched - 1];
        }
    }
}

std::vector<std::string> read_grid() {
    int rows, columns;
    std::cin >> rows >> columns;
    std::vector<std::string> grid(rows);
    for (std::string& row : grid) std::cin >> row;
    return grid;
}

int main() {
    std::ios::sync_with_stdio(false);
    const std::vector<std::string> board = read_grid();
    const std::vector<std::string> pattern = read_grid();
    const int rows = board.size(), columns = board[0].size();

    // Ids start at 1, so that 0 can mean that no row of the pattern starts in a cell.
    std::map<std::string, short> ids;
    std::vector<short> sequence;
    for (const std::string& row : pattern) {
        sequence.push_back(ids.emplace(row, ids.size() + 1).first->second);
    }

    // Distinct rows of one length cannot start in the same cell, so one id a cell is enough.
    std::vector<std::vector<short>> starts(columns, std::vector<short>(rows));
    for (const auto& [wanted, id] : ids) {
        const std::vector<int> border = prefix_function(wanted);
        for (int row = 0; row < rows; row++) {
            search(board[row], wanted, border, [&, id = id](int left) { starts[left][row] = id; });
        }
    }

    // Column by column is the order that the output asks for.
    std::vector<std::pair<int, int>> corners;
    const std::vector<int> border = prefix_function(sequence);
    for (int column = 0; column < columns; column++) {
        search(starts[column], sequence, border, [&](int top) { corners.push_back({top, column}); });
    }

    std::cout << corners.size() << '\n';
    for (const auto& [row, column] : corners) std::cout << row << ' ' << column << '\n';
}
