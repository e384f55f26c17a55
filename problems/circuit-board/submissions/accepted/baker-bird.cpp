// Baker-Bird, in linear time: one Aho-Corasick pass finds all rows of the pattern at once. This
// passes `expert` too.
#include <iostream>
#include <string>
#include <vector>

std::vector<std::string> read_grid() {
    int rows, columns;
    std::cin >> rows >> columns;
    std::vector<std::string> grid(rows);
    for (std::string& row : grid) std::cin >> row;
    return grid;
}

// Children are a linked list, since a table of 94 for each node would not fit in memory.
class Automaton {
public:
    // Returns the node at which the word ends.
    int insert(const std::string& word) {
        int at = 0;
        for (char letter : word) {
            int next = child(at, letter);
            if (next == 0) {
                next = nodes.size();
                nodes.push_back({0, nodes[at].first_child, 0, letter});
                nodes[at].first_child = next;
            }
            at = next;
        }
        return at;
    }

    // Breadth first, since a node's link depends on those of shallower nodes.
    void link() {
        std::vector<int> queue = {0};
        for (size_t head = 0; head < queue.size(); head++) {
            const int parent = queue[head];
            for (int at = nodes[parent].first_child; at != 0; at = nodes[at].sibling) {
                if (parent != 0) nodes[at].link = step(nodes[parent].link, nodes[at].letter);
                queue.push_back(at);
            }
        }
    }

    int step(int at, char letter) const {
        int next;
        while ((next = child(at, letter)) == 0 && at != 0) at = nodes[at].link;
        return next;
    }

private:
    int child(int parent, char letter) const {
        int at = nodes[parent].first_child;
        while (at != 0 && nodes[at].letter != letter) at = nodes[at].sibling;
        return at;
    }

    struct Node {
        int first_child, sibling, link;
        char letter;
    };
    std::vector<Node> nodes = {Node{}};
};

int main() {
    std::ios::sync_with_stdio(false);
    const std::vector<std::string> board = read_grid();
    const std::vector<std::string> pattern = read_grid();
    if (pattern.empty()) {
        std::cout << "0\n";
        return 0;
    }
    const int height = pattern.size(), width = pattern[0].size(), columns = board[0].size();

    // All rows have one length, so none ends inside another, and a row's node can be its id.
    Automaton automaton;
    std::vector<int> ids;
    for (const std::string& row : pattern) ids.push_back(automaton.insert(row));
    automaton.link();

    std::vector<int> border(height);
    auto advance = [&](int matched, int id) {
        while (matched > 0 && id != ids[matched]) matched = border[matched - 1];
        return id == ids[matched] ? matched + 1 : 0;
    };
    for (int i = 1; i < height; i++) border[i] = advance(border[i - 1], ids[i]);

    // Every column has a matcher of its own, so the board is read once, row by row.
    std::vector<int> matched(columns);
    std::vector<std::vector<int>> tops(columns);
    int count = 0;
    for (int row = 0; row < (int)board.size(); row++) {
        int node = 0;
        for (int column = 0; column < columns; column++) {
            node = automaton.step(node, board[row][column]);
            matched[column] = advance(matched[column], node);
            if (matched[column] == height) {
                tops[column + 1 - width].push_back(row + 1 - height);
                count++;
                matched[column] = border[height - 1];
            }
        }
    }

    std::cout << count << '\n';
    for (int column = 0; column < columns; column++) {
        for (int top : tops[column]) std::cout << top << ' ' << column << '\n';
    }
}
