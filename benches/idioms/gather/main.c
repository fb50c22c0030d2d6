#include <stdio.h>

enum { SIZE = 2000 };

static long x[SIZE], col[SIZE];

int main(void) {
    for (int k = 0; k < SIZE; k++) {
        x[k] = k % 17;
        col[k] = k * k % SIZE;
    }
    long total = 0;
    for (int step = 1; step <= 80000; step++) {
        x[step % SIZE]++;
        for (int k = 0; k < SIZE; k++) total += x[col[k]];
    }
    printf("%ld\n", total);
}
