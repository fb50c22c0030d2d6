#include <stdio.h>

enum { LIMIT = 1100000 };

static int chain_length(long n) {
    int steps = 0;
    while (n != 1) {
        n = n % 2 == 0 ? n / 2 : 3 * n + 1;
        steps++;
    }
    return steps;
}

int main(void) {
    int best_start = 1, best_steps = 0;
    for (int start = 1; start <= LIMIT; start++) {
        int steps = chain_length(start);
        if (steps > best_steps) {
            best_start = start;
            best_steps = steps;
        }
    }
    printf("%d\n%d\n", best_start, best_steps);
}
