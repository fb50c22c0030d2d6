#include <math.h>
#include <stdio.h>

enum { SIZE = 150, STEPS = 1200 };
static const double RATE = 0.2;

typedef double Row[SIZE];

static void fill(Row *plate) {
    for (int i = 0; i < SIZE; i++) {
        for (int j = 0; j < SIZE; j++) plate[i][j] = 20;
    }
    for (int i = 0; i < SIZE; i++) plate[i][0] = plate[i][SIZE - 1] = plate[SIZE - 1][i] = 0;
    for (int i = 0; i < SIZE; i++) plate[0][i] = 100;
}

static double step(Row *old, Row *new) {
    double largest = 0;
    for (int i = 1; i < SIZE - 1; i++) {
        for (int j = 1; j < SIZE - 1; j++) {
            double around = old[i - 1][j] + old[i + 1][j] + old[i][j - 1] + old[i][j + 1];
            double change = RATE * (around - 4 * old[i][j]);
            new[i][j] = old[i][j] + change;
            if (fabs(change) > largest) largest = fabs(change);
        }
    }
    return largest;
}

static double mean(Row *plate) {
    double total = 0;
    for (int i = 0; i < SIZE; i++) {
        for (int j = 0; j < SIZE; j++) total += plate[i][j];
    }
    return total / (SIZE * SIZE);
}

int main(void) {
    static Row first[SIZE], second[SIZE];
    Row *plate = first, *spare = second;
    fill(plate);
    fill(spare);
    double change = 0;
    for (int time = 0; time < STEPS; time++) {
        change = step(plate, spare);
        Row *held = plate;
        plate = spare;
        spare = held;
    }
    printf("%.0f\n%.0f\n", floor(mean(plate) * 1e6), floor(change * 1e9));
}
