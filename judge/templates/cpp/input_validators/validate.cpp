// Exits with 42 if standard input is a valid test, else with 43.

#include <cstdio>
#include <cstdlib>
#include <string>

const long long MAX_NUMBERS = 300000;
const long long LARGEST = 1000000000;

void require(bool holds, const char* what) {
    if (!holds) {
        std::fprintf(stderr, "expected %s\n", what);
        std::exit(43);
    }
}

// Reads a number and the character that must follow it.
long long read_number(long long lowest, long long highest, char after) {
    std::string word;
    for (int c = std::getchar(); c != after; c = std::getchar()) {
        require(c != EOF && word.size() < 18, "a number, then one space or line break");
        word += static_cast<char>(c);
    }
    const long long number = std::atoll(word.c_str());
    require(std::to_string(number) == word, "a number");
    require(lowest <= number && number <= highest, "a number within the limits");
    return number;
}

int main() {
    const long long n = read_number(1, MAX_NUMBERS, '\n');
    for (long long i = 1; i <= n; i++) read_number(0, LARGEST, i < n ? ' ' : '\n');
    require(std::getchar() == EOF, "the end of the input");
    return 42;
}
