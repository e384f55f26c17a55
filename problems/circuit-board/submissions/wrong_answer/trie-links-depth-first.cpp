// Baker-Bird that links nodes from a stack, so it uses links that are not yet set.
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

class Automaton {
public:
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

    void link() {
        std::vector<int> stack = {0};
        while (!stack.empty()) {
            const int parent = stack.back();
            stack.pop_back();
            for (int at = nodes[parent].first_child; at != 0; at = nodes[at].sibling) {
                if (parent != 0) nodes[at].link = step(nodes[parent].link, nodes[at].letter);
                stack.push_back(at);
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
    const int height = pattern.size(), width = pattern[0].size(), columns = board[0].size();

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
