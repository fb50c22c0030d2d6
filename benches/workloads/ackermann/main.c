#include <stdio.h>

enum { ROUNDS = 64 };

static long ackermann(long m, long n) {
    if (m == 0) return n + 1;
    if (n == 0) return ackermann(m - 1, 1);
    return ackermann(m - 1, ackermann(m, n - 1));
}

int main(void) {
    long total = 0;
    for (int i = 1; i <= ROUNDS; i++) {
        total += ackermann(3, 8 + i % 2);
    }
    printf("%ld\n", total);
}
