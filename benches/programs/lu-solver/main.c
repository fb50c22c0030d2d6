#include <math.h>
#include <stdio.h>

enum { SIZE = 580 };

static int random_below(int limit) {
    static long state = 1;
    state = state * 48271 % 2147483647;
    return state % limit;
}

static void factor(double **a, int *order) {
    for (int i = 0; i < SIZE; i++) order[i] = i;
    for (int k = 0; k < SIZE; k++) {
        int pivot = k;
        for (int i = k + 1; i < SIZE; i++) {
            if (fabs(a[i][k]) > fabs(a[pivot][k])) pivot = i;
        }
        double *row = a[k];
        a[k] = a[pivot];
        a[pivot] = row;
        int place = order[k];
        order[k] = order[pivot];
        order[pivot] = place;
        for (int i = k + 1; i < SIZE; i++) {
            a[i][k] /= a[k][k];
            for (int j = k + 1; j < SIZE; j++) a[i][j] -= a[i][k] * a[k][j];
        }
    }
}

static void solve(double **a, const int *order, const double *b, double *x) {
    for (int i = 0; i < SIZE; i++) x[i] = b[order[i]];
    for (int i = 0; i < SIZE; i++) {
        for (int j = 0; j < i; j++) x[i] -= a[i][j] * x[j];
    }
    for (int i = SIZE - 1; i >= 0; i--) {
        for (int j = i + 1; j < SIZE; j++) x[i] -= a[i][j] * x[j];
        x[i] /= a[i][i];
    }
}

int main(void) {
    static double cells[SIZE][SIZE], *a[SIZE], b[SIZE], x[SIZE];
    static int order[SIZE];
    for (int i = 0; i < SIZE; i++) {
        a[i] = cells[i];
        for (int j = 0; j < SIZE; j++) a[i][j] = random_below(199) - 99;
    }
    for (int i = 0; i < SIZE; i++) b[i] = random_below(1000);
    factor(a, order);
    solve(a, order, b, x);
    double total = 0;
    for (int i = 0; i < SIZE; i++) total += fabs(x[i]);
    printf("%.0f\n", floor(total * 100));
}
