// generate BOUND --seed N
#include <stdio.h>
#include <stdlib.h>
int main(int count, char **words) {
    long long bound = atoll(words[1]), seed = atoll(words[count - 1]);
    printf("%lld %lld\n", seed % bound, seed / bound % bound);
}
