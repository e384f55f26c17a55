// Prints how many of the numbers are distinct, and their median.
#include <bits/stdc++.h>
using namespace std;

int main() {
    int n;
    scanf("%d", &n);
    priority_queue<int> smallest;
    unordered_set<int> seen;
    for (int i = 0, number; i < n; i++) {
        scanf("%d", &number);
        seen.insert(number);
        smallest.push(number);
        if ((int)smallest.size() > n / 2 + 1) smallest.pop();
    }
    printf("%zu %d\n", seen.size(), smallest.top());
}
