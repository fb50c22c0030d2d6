#include <stdio.h>

enum { COUNT = 2400000 };

static void quicksort(int *items, int low, int high) {
    if (low >= high) return;
    int pivot = items[low];
    int i = low, j = high;
    while (i <= j) {
        while (items[i] < pivot) i++;
        while (items[j] > pivot) j--;
        if (i <= j) {
            int held = items[i];
            items[i++] = items[j];
            items[j--] = held;
        }
    }
    quicksort(items, low, j);
    quicksort(items, i, high);
}

int main(void) {
    static int items[COUNT];
    long seed = 1;
    for (int i = 0; i < COUNT; i++) {
        seed = seed * 16807 % 2147483647;
        items[i] = seed;
    }
    quicksort(items, 0, COUNT - 1);

    long checksum = 0;
    for (int i = 0; i < COUNT; i++) {
        checksum = (checksum * 31 + items[i]) % 1000000007;
    }
    printf("%ld\n", checksum);
}
