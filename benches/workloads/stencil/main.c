#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { SIZE = 300, STEPS = 2500 };

static double **make_grid(void) {
    double **grid = malloc(SIZE * sizeof *grid);
    for (int i = 0; i < SIZE; i++) grid[i] = calloc(SIZE, sizeof **grid);
    for (int j = 0; j < SIZE; j++) grid[0][j] = 100.0;
    for (int i = 1; i < SIZE - 1; i++) {
        for (int j = 1; j < SIZE - 1; j++) grid[i][j] = (i * j % 13 + 1) / 2.0;
    }
    return grid;
}

static double relax(double **old, double **new) {
    double largest = 0.0;
    for (int i = 1; i < SIZE - 1; i++) {
        for (int j = 1; j < SIZE - 1; j++) {
            double mean = 0.25 * (old[i - 1][j] + old[i + 1][j] + old[i][j - 1] + old[i][j + 1]);
            new[i][j] = mean;
            double change = fabs(mean - old[i][j]);
            if (change > largest) largest = change;
        }
    }
    return largest;
}

int main(void) {
    double **grid = make_grid(), **spare = make_grid();
    double change = 0.0;
    for (int time = 1; time <= STEPS; time++) {
        change = relax(grid, spare);
        double **held = grid;
        grid = spare;
        spare = held;
    }
    printf("%.0f\n%.0f\n", floor(change * 1e12), floor(grid[10][10] * 1e12));
}
