#include <math.h>
#include <stdio.h>

enum { SIZE = 2200 };

static double entry(int i, int j) {
    return 1.0 / ((i + j) * (i + j + 1) / 2 + i + 1);
}

static void multiply(const double *vector, double *result) {
    for (int i = 0; i < SIZE; i++) {
        double total = 0.0;
        for (int j = 0; j < SIZE; j++) {
            total += entry(i, j) * vector[j];
        }
        result[i] = total;
    }
}

static void multiply_transposed(const double *vector, double *result) {
    for (int i = 0; i < SIZE; i++) {
        double total = 0.0;
        for (int j = 0; j < SIZE; j++) {
            total += entry(j, i) * vector[j];
        }
        result[i] = total;
    }
}

int main(void) {
    static double u[SIZE], v[SIZE], between[SIZE];
    for (int i = 0; i < SIZE; i++) u[i] = 1.0;
    for (int step = 0; step < 10; step++) {
        multiply(u, between);
        multiply_transposed(between, v);
        multiply(v, between);
        multiply_transposed(between, u);
    }

    double uv = 0.0, vv = 0.0;
    for (int i = 0; i < SIZE; i++) {
        uv += u[i] * v[i];
        vv += v[i] * v[i];
    }
    printf("%.0f\n", floor(sqrt(uv / vv) * 1e9));
}
