#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

enum { LIMIT = 10000000, ROUNDS = 10 };

static long count_primes(long limit) {
    bool *composite = calloc(limit + 1, sizeof *composite);
    long count = 0;
    for (long n = 2; n <= limit; n++) {
        if (!composite[n]) {
            count++;
            for (long multiple = n * n; multiple <= limit; multiple += n) {
                composite[multiple] = true;
            }
        }
    }
    free(composite);
    return count;
}

int main(void) {
    long total = 0;
    for (int i = 1; i <= ROUNDS; i++) {
        total += count_primes(LIMIT - i);
    }
    printf("%ld\n", total);
}
