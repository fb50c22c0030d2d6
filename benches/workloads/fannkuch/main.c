#include <stdbool.h>
#include <stdio.h>

enum { SIZE = 10 };

static int count_flips(const int *permutation, int *stack) {
    for (int i = 0; i < SIZE; i++) {
        stack[i] = permutation[i];
    }
    int flips = 0;
    while (stack[0] != 0) {
        for (int low = 0, high = stack[0]; low < high; low++, high--) {
            int held = stack[low];
            stack[low] = stack[high];
            stack[high] = held;
        }
        flips++;
    }
    return flips;
}

static bool advance(int *permutation, int *turns) {
    for (int last = 1; last < SIZE; last++) {
        int first = permutation[0];
        for (int i = 0; i < last; i++) {
            permutation[i] = permutation[i + 1];
        }
        permutation[last] = first;
        if (++turns[last] <= last) return true;
        turns[last] = 0;
    }
    return false;
}

int main(void) {
    int permutation[SIZE], stack[SIZE], turns[SIZE] = {0};
    for (int i = 0; i < SIZE; i++) permutation[i] = i;
    int checksum = 0, most = 0, sign = 1;
    do {
        int flips = count_flips(permutation, stack);
        checksum += sign * flips;
        if (flips > most) most = flips;
        sign = -sign;
    } while (advance(permutation, turns));
    printf("%d\n%d\n", checksum, most);
}
