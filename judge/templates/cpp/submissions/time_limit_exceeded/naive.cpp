// Tries every pair.

#include <iostream>
#include <vector>

int main() {
    std::ios::sync_with_stdio(false);
    int n;
    std::cin >> n;
    std::vector<int> numbers(n);
    for (int& number : numbers) std::cin >> number;

    long long pairs = 0;
    for (int j = 0; j < n; j++) {
        for (int i = 0; i < j; i++) pairs += numbers[i] == numbers[j];
    }
    std::cout << pairs << '\n';
}
