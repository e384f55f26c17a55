// One online Knuth-Morris-Pratt matcher for each word, in O(k (m + n)) for k words.
//
// Every matcher is fed each letter of a mine, and all start afresh at the next mine. A bomb
// settles its mine, so the rest of that mine is skipped.
#include <iostream>
#include <string>
#include <vector>

class Matcher {
public:
    explicit Matcher(const std::string& word) : word(word), border(word.size()) {
        for (int i = 1; i < (int)word.size(); i++) border[i] = advance(border[i - 1], word[i]);
    }

    void reset() { matched = 0; }

    // Takes the next letter, and says whether the word ends with it.
    bool feed(char letter) {
        matched = advance(matched, letter);
        if (matched < (int)word.size()) return false;
        matched = border[matched - 1];
        return true;
    }

private:
    // How much of the word is matched after one more letter.
    int advance(int length, char letter) const {
        while (length > 0 && letter != word[length]) length = border[length - 1];
        return letter == word[length] ? length + 1 : 0;
    }

    std::string word;
    // border[i] is the length of the longest proper prefix of word[0..i] that also ends it.
    std::vector<int> border;
    int matched = 0;
};

std::vector<Matcher> read_matchers() {
    int count;
    std::cin >> count;
    std::vector<Matcher> matchers;
    for (std::string word; count > 0 && std::cin >> word; count--) matchers.emplace_back(word);
    return matchers;
}

bool worth_digging(const std::string& mine, std::vector<Matcher>& jewels,
                   std::vector<Matcher>& bombs) {
    for (Matcher& jewel : jewels) jewel.reset();
    for (Matcher& bomb : bombs) bomb.reset();
    bool has_jewel = false;
    for (char letter : mine) {
        for (Matcher& bomb : bombs) {
            if (bomb.feed(letter)) return false;
        }
        for (Matcher& jewel : jewels) {
            if (jewel.feed(letter)) has_jewel = true;
        }
    }
    return has_jewel;
}

int main() {
    std::ios::sync_with_stdio(false);
    std::cin.tie(nullptr);
    std::vector<Matcher> jewels = read_matchers();
    std::vector<Matcher> bombs = read_matchers();
    std::string mine;
    for (int index = 0; std::cin >> mine; index++) {
        if (worth_digging(mine, jewels, bombs)) std::cout << index << '\n';
    }
}
