#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { SIZE = 4096, ROUNDS = 4000 };

static void swap(double *values, int i, int j) {
    double held = values[i];
    values[i] = values[j];
    values[j] = held;
}

static void reorder(double *re, double *im) {
    int j = 0;
    for (int i = 1; i < SIZE; i++) {
        int bit = SIZE >> 1;
        while (j >= bit) {
            j -= bit;
            bit >>= 1;
        }
        j += bit;
        if (i < j) {
            swap(re, i, j);
            swap(im, i, j);
        }
    }
}

static void transform(double *re, double *im, const double *cosines, const double *sines) {
    reorder(re, im);
    for (int half = 1; half < SIZE; half *= 2) {
        int stride = SIZE / (2 * half);
        for (int start = 0; start < SIZE; start += 2 * half) {
            for (int k = 0; k < half; k++) {
                double c = cosines[k * stride], s = sines[k * stride];
                int a = start + k, b = a + half;
                double turned_re = re[b] * c - im[b] * s;
                double turned_im = re[b] * s + im[b] * c;
                re[b] = re[a] - turned_re;
                im[b] = im[a] - turned_im;
                re[a] += turned_re;
                im[a] += turned_im;
            }
        }
    }
}

int main(void) {
    double *cosines = malloc(SIZE / 2 * sizeof *cosines), *sines = malloc(SIZE / 2 * sizeof *sines);
    double *re = malloc(SIZE * sizeof *re), *im = malloc(SIZE * sizeof *im);
    for (int k = 0; k < SIZE / 2; k++) {
        cosines[k] = cos(-2 * M_PI * k / SIZE);
        sines[k] = sin(-2 * M_PI * k / SIZE);
    }
    double total = 0.0;
    for (int shift = 1; shift <= ROUNDS; shift++) {
        for (int i = 0; i < SIZE; i++) {
            re[i] = (i + shift) % 17 / 16.0;
            im[i] = 0.0;
        }
        transform(re, im, cosines, sines);
        total += fabs(re[shift]) + fabs(im[shift]);
    }
    printf("%.0f\n", floor(total * 1e3));
}
