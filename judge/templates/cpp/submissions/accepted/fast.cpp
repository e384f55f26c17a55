// Once sorted, each number pairs with the equal ones just before it.

#include <algorithm>
#include <iostream>
#include <vector>

int main() {
    std::ios::sync_with_stdio(false);
    int n;
    std::cin >> n;
    std::vector<int> numbers(n);
    for (int& number : numbers) std::cin >> number;

    std::sort(numbers.begin(), numbers.end());
    long long pairs = 0;
    int equal_before = 0;
    for (int i = 1; i < n; i++) {
        equal_before = numbers[i] == numbers[i - 1] ? equal_before + 1 : 0;
        pairs += equal_before;
    }
    std::cout << pairs << '\n';
}
