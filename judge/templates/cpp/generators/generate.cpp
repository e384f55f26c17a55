// Prints one input: generate FAMILY KEY=VALUE... --seed N
//
// The same arguments must give the same input, so all chance comes from the seed.

#include <iostream>
#include <map>
#include <random>
#include <string>
#include <vector>

int main(int argc, char** argv) {
    if (argc < 4) {
        std::cerr << "usage: generate FAMILY KEY=VALUE... --seed N\n";
        return 1;
    }
    const std::string family = argv[1];
    std::map<std::string, long long> given;
    for (int i = 2; i < argc - 2; i++) {
        const std::string word = argv[i];
        const auto equals = word.find('=');
        given[word.substr(0, equals)] = std::stoll(word.substr(equals + 1));
    }
    // Used raw: the standard fixes this engine's output, but not that of its distributions.
    std::mt19937_64 chance(std::stoull(argv[argc - 1]));

    std::vector<long long> numbers;
    if (family == "random") {
        numbers.resize(given.at("n"));
        for (auto& number : numbers) number = chance() % (given.at("largest") + 1);
    } else if (family == "same") {
        numbers.assign(given.at("n"), given.at("value"));
    } else {
        std::cerr << "unknown family: " << family << '\n';
        return 1;
    }

    std::cout << numbers.size() << '\n';
    for (size_t i = 0; i < numbers.size(); i++) std::cout << (i ? " " : "") << numbers[i];
    std::cout << '\n';
}
