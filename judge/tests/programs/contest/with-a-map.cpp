// Prints how many of the numbers are distinct, and their median.
#include <bits/stdc++.h>
using namespace std;

int main() {
    ios::sync_with_stdio(false);
    int n;
    cin >> n;
    vector<long long> numbers(n);
    map<long long, int> counts;
    for (auto &number : numbers) {
        cin >> number;
        counts[number]++;
    }
    sort(numbers.begin(), numbers.end());
    cout << counts.size() << " " << numbers[n / 2] << "\n";
}
