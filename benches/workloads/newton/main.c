#include <math.h>
#include <stdio.h>

enum { COUNT = 2500000 };

static double solve(double (*f)(double), double (*slope)(double), double goal) {
    double x = 1.0;
    for (int attempt = 0; attempt < 100; attempt++) {
        double change = (f(x) - goal) / slope(x);
        x -= change;
        if (fabs(change) < 1e-9) break;
    }
    return x;
}

static double square(double x) { return x * x; }
static double square_slope(double x) { return 2.0 * x; }
static double cubic(double x) { return x * x * x + x; }
static double cubic_slope(double x) { return 3.0 * x * x + 1.0; }

int main(void) {
    double total = 0.0;
    for (int i = 1; i <= COUNT; i++) {
        double goal = i / 1000.0;
        total += solve(square, square_slope, goal);
        total += solve(cubic, cubic_slope, goal);
    }
    printf("%.0f\n", floor(total * 1e3));
}
