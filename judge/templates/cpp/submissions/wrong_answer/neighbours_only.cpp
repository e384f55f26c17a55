// Counts only the pairs that stand side by side.

#include <iostream>
#include <vector>

int main() {
    std::ios::sync_with_stdio(false);
    int n;
    std::cin >> n;
    std::vector<int> numbers(n);
    for (int& number : numbers) std::cin >> number;

    long long pairs = 0;
    for (int i = 1; i < n; i++) pairs += numbers[i] == numbers[i - 1];
    std::cout << pairs << '\n';
}
