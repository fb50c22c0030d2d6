#include <math.h>
#include <stdio.h>

enum { SIDE = 200, STEPS = 120, CELLS = SIDE * SIDE };

static int starts[CELLS + 1], columns[5 * CELLS], stored;
static double entries[5 * CELLS];

static void put(int column, double entry) {
    columns[stored] = column;
    entries[stored++] = entry;
}

static void multiply(const double *x, double *result) {
    for (int row = 0; row < CELLS; row++) {
        double total = 0;
        for (int k = starts[row]; k < starts[row + 1]; k++) total += entries[k] * x[columns[k]];
        result[row] = total;
    }
}

static double dot(const double *a, const double *b) {
    double total = 0;
    for (int i = 0; i < CELLS; i++) total += a[i] * b[i];
    return total;
}

static const double *solve(const double *load) {
    static double x[CELLS], residual[CELLS], direction[CELLS], pushed[CELLS];
    for (int i = 0; i < CELLS; i++) residual[i] = direction[i] = load[i];
    double error = dot(residual, residual);
    for (int step = 0; step < STEPS; step++) {
        multiply(direction, pushed);
        double length = error / dot(direction, pushed);
        for (int i = 0; i < CELLS; i++) {
            x[i] += length * direction[i];
            residual[i] -= length * pushed[i];
        }
        double new_error = dot(residual, residual);
        double kept = new_error / error;
        for (int i = 0; i < CELLS; i++) direction[i] = residual[i] + kept * direction[i];
        error = new_error;
    }
    return x;
}

int main(void) {
    static double load[CELLS];
    for (int cell = 0; cell < CELLS; cell++) {
        if (cell >= SIDE) put(cell - SIDE, -1);
        if (cell % SIDE > 0) put(cell - 1, -1);
        put(cell, 4);
        if (cell % SIDE < SIDE - 1) put(cell + 1, -1);
        if (cell < CELLS - SIDE) put(cell + SIDE, -1);
        starts[cell + 1] = stored;
        load[cell] = 1 + cell % 7;
    }
    printf("%.0f\n", floor(dot(solve(load), load) / CELLS * 100));
}
