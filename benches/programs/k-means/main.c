#include <math.h>
#include <stdio.h>

enum { POINTS = 20000, DIMENSIONS = 4, CLUSTERS = 12, ROUNDS = 40 };

static double points[POINTS][DIMENSIONS], centres[CLUSTERS][DIMENSIONS];

static double random_fraction(void) {
    static long state = 1;
    state = state * 48271 % 2147483647;
    return state / 2147483647.0;
}

static double squared_distance(const double *a, const double *b) {
    double total = 0;
    for (int d = 0; d < DIMENSIONS; d++) total += (a[d] - b[d]) * (a[d] - b[d]);
    return total;
}

static int nearest(const double *point) {
    int best = 0;
    double best_distance = INFINITY;
    for (int c = 0; c < CLUSTERS; c++) {
        double distance = squared_distance(point, centres[c]);
        if (distance < best_distance) {
            best = c;
            best_distance = distance;
        }
    }
    return best;
}

static void move_centres(void) {
    double sums[CLUSTERS][DIMENSIONS] = {0};
    int counts[CLUSTERS] = {0};
    for (int i = 0; i < POINTS; i++) {
        int c = nearest(points[i]);
        counts[c]++;
        for (int d = 0; d < DIMENSIONS; d++) sums[c][d] += points[i][d];
    }
    for (int c = 0; c < CLUSTERS; c++) {
        if (counts[c] == 0) continue;
        for (int d = 0; d < DIMENSIONS; d++) centres[c][d] = sums[c][d] / counts[c];
    }
}

static void randomise(double *point) {
    for (int d = 0; d < DIMENSIONS; d++) point[d] = random_fraction() * 100;
}

int main(void) {
    for (int i = 0; i < POINTS; i++) randomise(points[i]);
    for (int c = 0; c < CLUSTERS; c++) randomise(centres[c]);
    for (int i = 0; i < ROUNDS; i++) move_centres();

    double spread = 0;
    for (int i = 0; i < POINTS; i++) {
        spread += squared_distance(points[i], centres[nearest(points[i])]);
    }
    printf("%.0f\n", floor(spread));
}
