#include <stdio.h>

enum { LIMIT = 220000000 };

int main(void) {
    long total = 0;
    for (long i = 1; i <= LIMIT; i++) {
        total += i % 7;
    }
    printf("%ld\n", total);
}
