#include <math.h>
#include <stdio.h>

enum { ROWS = 600, COLUMNS = 360 };

static double table[ROWS][COLUMNS], result[COLUMNS][COLUMNS];

static double random_fraction(void) {
    static long state = 1;
    state = state * 48271 % 2147483647;
    return state / 2147483647.0;
}

static double column_mean(int j) {
    double total = 0;
    for (int i = 0; i < ROWS; i++) total += table[i][j];
    return total / ROWS;
}

static void standardise(void) {
    for (int j = 0; j < COLUMNS; j++) {
        double mean = column_mean(j), squares = 0;
        for (int i = 0; i < ROWS; i++) squares += (table[i][j] - mean) * (table[i][j] - mean);
        double deviation = sqrt(squares / ROWS);
        for (int i = 0; i < ROWS; i++) table[i][j] = (table[i][j] - mean) / deviation;
    }
}

static void correlate(void) {
    for (int a = 0; a < COLUMNS; a++) {
        result[a][a] = 1;
        for (int b = a + 1; b < COLUMNS; b++) {
            for (int i = 0; i < ROWS; i++) result[a][b] += table[i][a] * table[i][b];
            result[a][b] /= ROWS;
            result[b][a] = result[a][b];
        }
    }
}

int main(void) {
    for (int i = 0; i < ROWS; i++) {
        double trend = random_fraction();
        for (int j = 0; j < COLUMNS; j++) table[i][j] = trend * (j % 5) + random_fraction();
    }
    standardise();
    correlate();
    double total = 0;
    for (int a = 0; a < COLUMNS; a++) {
        for (int b = 0; b < COLUMNS; b++) total += result[a][b];
    }
    printf("%.0f\n", floor(total * 1000));
}
