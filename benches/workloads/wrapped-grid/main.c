#include <stdio.h>
#include <stdlib.h>

enum { WIDTH = 500, HEIGHT = 400, STEPS = 250 };

static void step(const long *old, long *new, long w, long h) {
    for (long y = 0; y < h; y++) {
        long above = (y + h - 1) % h * w;
        long below = (y + 1) % h * w;
        for (long x = 0; x < w; x++) {
            long left = (x + w - 1) % w;
            long right = (x + 1) % w;
            long around = old[above + x] + old[below + x] + old[y * w + left] + old[y * w + right];
            new[y * w + x] = (3 * around + old[y * w + x] + 1) % 1021;
        }
    }
}

int main(void) {
    long *grid = malloc(WIDTH * HEIGHT * sizeof *grid);
    long *spare = malloc(WIDTH * HEIGHT * sizeof *spare);
    for (long i = 0; i < WIDTH * HEIGHT; i++) spare[i] = grid[i] = i * i % 1021;
    for (int time = 1; time <= STEPS; time++) {
        step(grid, spare, WIDTH, HEIGHT);
        long *held = grid;
        grid = spare;
        spare = held;
    }

    long total = 0;
    for (long i = 0; i < WIDTH * HEIGHT; i++) total += grid[i];
    printf("%ld\n", total);
}
