#include <stdio.h>

enum { SIZE = 1200, MAX_STEPS = 250 };

static int escape_time(double cx, double cy) {
    double x = 0.0, y = 0.0;
    int steps = 0;
    while (steps < MAX_STEPS && x * x + y * y <= 4.0) {
        double next_x = x * x - y * y + cx;
        y = 2.0 * x * y + cy;
        x = next_x;
        steps++;
    }
    return steps;
}

int main(void) {
    long total = 0;
    for (int row = 0; row < SIZE; row++) {
        for (int column = 0; column < SIZE; column++) {
            total += escape_time(2.5 * column / SIZE - 2.0, 2.5 * row / SIZE - 1.25);
        }
    }
    printf("%ld\n", total);
}
