#include <math.h>
#include <stdio.h>

enum { STEPS = 4000000 };
static const double DT = 0.01;

typedef struct {
    double x, y, z, vx, vy, vz, mass;
} Body;

static void advance(Body *bodies, int count) {
    for (int i = 0; i < count; i++) {
        Body *a = &bodies[i];
        for (int j = i + 1; j < count; j++) {
            Body *b = &bodies[j];
            double dx = a->x - b->x, dy = a->y - b->y, dz = a->z - b->z;
            double squared = dx * dx + dy * dy + dz * dz;
            double scale = DT / (squared * sqrt(squared));
            double pull_on_a = b->mass * scale, pull_on_b = a->mass * scale;
            a->vx -= dx * pull_on_a;
            a->vy -= dy * pull_on_a;
            a->vz -= dz * pull_on_a;
            b->vx += dx * pull_on_b;
            b->vy += dy * pull_on_b;
            b->vz += dz * pull_on_b;
        }
    }
    for (int i = 0; i < count; i++) {
        Body *a = &bodies[i];
        a->x += DT * a->vx;
        a->y += DT * a->vy;
        a->z += DT * a->vz;
    }
}

static double energy(const Body *bodies, int count) {
    double total = 0.0;
    for (int i = 0; i < count; i++) {
        const Body *a = &bodies[i];
        total += 0.5 * a->mass * (a->vx * a->vx + a->vy * a->vy + a->vz * a->vz);
        for (int j = i + 1; j < count; j++) {
            const Body *b = &bodies[j];
            double dx = a->x - b->x, dy = a->y - b->y, dz = a->z - b->z;
            total -= a->mass * b->mass / sqrt(dx * dx + dy * dy + dz * dz);
        }
    }
    return total;
}

int main(void) {
    Body bodies[] = {
        {0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 40.0},
        {5.0, 0.0, 0.1, 0.0, 2.8, 0.02, 0.04},
        {0.0, 9.5, -0.4, -2.05, 0.0, 0.01, 0.012},
        {-19.0, 0.0, 0.2, 0.0, -1.45, -0.01, 0.002},
        {0.0, -30.0, 0.5, 1.15, 0.0, 0.03, 0.002},
    };
    int count = sizeof bodies / sizeof *bodies;
    printf("%.0f\n", floor(energy(bodies, count) * 1e9));
    for (int step = 0; step < STEPS; step++) {
        advance(bodies, count);
    }
    printf("%.0f\n", floor(energy(bodies, count) * 1e9));
}
