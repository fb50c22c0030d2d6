#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { SIZE = 200, ROUNDS = 55 };

static double **zeros(int n) {
    double **matrix = malloc(n * sizeof *matrix);
    for (int i = 0; i < n; i++) matrix[i] = calloc(n, sizeof **matrix);
    return matrix;
}

static void release(double **matrix, int n) {
    for (int i = 0; i < n; i++) free(matrix[i]);
    free(matrix);
}

static double **multiply(double **a, double **b, int n) {
    double **product = zeros(n);
    for (int i = 0; i < n; i++) {
        for (int j = 0; j < n; j++) {
            double total = 0.0;
            for (int k = 0; k < n; k++) {
                total += a[i][k] * b[k][j];
            }
            product[i][j] = total;
        }
    }
    return product;
}

int main(void) {
    double **a = zeros(SIZE), **b = zeros(SIZE);
    for (int i = 0; i < SIZE; i++) {
        for (int j = 0; j < SIZE; j++) {
            a[i][j] = (i + 2 * j) % 11 / 7.0;
            b[i][j] = (3 * i + j) % 13 / (6.0 * SIZE);
        }
    }
    for (int i = 0; i < ROUNDS; i++) {
        double **product = multiply(a, b, SIZE);
        release(a, SIZE);
        a = product;
    }

    double trace = 0.0;
    for (int i = 0; i < SIZE; i++) {
        trace += a[i][i];
    }
    printf("%.0f\n", floor(trace * 1e6));
}
