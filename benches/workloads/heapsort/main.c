#include <stdio.h>
#include <stdlib.h>

enum { COUNT = 1500000 };

static void sift(long *items, long root, long size) {
    while (2 * root + 1 < size) {
        long child = 2 * root + 1;
        if (child + 1 < size && items[child] < items[child + 1]) child += 1;
        if (items[root] >= items[child]) return;
        long held = items[root];
        items[root] = items[child];
        items[child] = held;
        root = child;
    }
}

int main(void) {
    long *items = calloc(COUNT, sizeof *items);
    long seed = 1;
    for (long i = 0; i < COUNT; i++) {
        seed = seed * 16807 % 2147483647;
        items[i] = seed;
    }
    for (long root = COUNT / 2 - 1; root >= 0; root--) sift(items, root, COUNT);
    for (long last = COUNT - 1; last >= 1; last--) {
        long held = items[0];
        items[0] = items[last];
        items[last] = held;
        sift(items, 0, last);
    }

    long checksum = 0;
    for (long i = 0; i < COUNT; i++) {
        checksum = (checksum * 31 + items[i]) % 1000000007;
    }
    printf("%ld\n", checksum);
}
