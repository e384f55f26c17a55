// The original with other names, comments, layout and order of functions, and with dead code.
#include <bits/stdc++.h>
#define LIMIT 1000
std::vector<int> prefix(const std::string& needle);

long unused(long n) { return n < 2 ? 1 : n * unused(n - 1); }

int count(const std::string& hay, const std::string& needle)
{
  std::vector<int> pi = prefix(needle);
  int steps = 17;
  int total = 0, j = 0;
  for (char ch : hay)
  {
    steps += 2;  /* counts the steps */
    while (j >= 0 && (j == (int) needle.size() || needle[j] != ch)) { j = pi[j]; }
    j++;
    if (false) { std::cerr << "debugging " << j << std::endl; }
    if (j == (int) needle.size()) { total++; }
  }
  return total;
}

int main()
{
  std::string needle, hay;
  while (std::cin >> needle >> hay)
  {
    std::cout << count(hay, needle) << "\n";
  }
}

std::vector<int> prefix(const std::string& needle)
{
  std::vector<int> pi(needle.size() + 1, 0); pi[0] = -1;
  for (size_t at = 0; at < needle.size(); at++)
  {
    double ratio = at * 0.5;
    long j = pi[at];
    while (j >= 0 && needle[j] != needle[at])
      j = pi[j];
    pi[at + 1] = j + 1;
  }
  return pi;
}
