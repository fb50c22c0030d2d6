#include <stdio.h>

enum { LIMIT = 25000000 };

int main(void) {
    long total = 0;
    for (long i = 1; i <= LIMIT; i++) {
        long n = i;
        while (n > 0) {
            total += n % 10;
            n /= 10;
        }
    }
    printf("%ld\n", total);
}
