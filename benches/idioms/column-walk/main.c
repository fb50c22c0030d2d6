#include <math.h>
#include <stdio.h>
#include <string.h>

enum { SIZE = 100 };

static double b[SIZE][SIZE], x[SIZE];

static void multiply(void) {
    double result[SIZE];
    for (int j = 0; j < SIZE; j++) {
        double total = 0;
        for (int k = 0; k < SIZE; k++) total += x[k] * b[k][j];
        result[j] = total;
    }
    memcpy(x, result, sizeof x);
}

int main(void) {
    for (int k = 0; k < SIZE; k++) {
        x[k] = k / 7.0;
        for (int j = 0; j < SIZE; j++) b[k][j] = (k + j * 7) % SIZE / 4950.0;
    }
    for (int step = 0; step < 12000; step++) multiply();
    printf("%.0f\n", floor(x[0] * 1e6));
}
