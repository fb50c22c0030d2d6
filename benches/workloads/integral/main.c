#include <math.h>
#include <stdio.h>

enum { SLICES = 50000000 };

static double slope(double x) { return x / sqrt(4.0 - x * x); }

int main(void) {
    double width = 1.0 / SLICES;
    double total = 0.0;
    for (int i = 0; i < SLICES; i++) {
        double rise = slope((i + 0.5) * width);
        total += sqrt(1.0 + rise * rise) * width;
    }
    printf("%.0f\n", floor(total * 1e15));
}
