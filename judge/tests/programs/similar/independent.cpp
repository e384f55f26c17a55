#include <iostream>
#include <string>
using namespace std;

int main() {
    string pattern, text;
    while (cin >> pattern >> text) {
        int found = 0;
        size_t place = text.find(pattern);
        while (place != string::npos) {
            found += 1;
            place = text.find(pattern, place + 1);
        }
        cout << found << endl;
    }
    return 0;
}
