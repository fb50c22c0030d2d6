#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

static const uint64_t START = 1000000000000000000;
enum { SPAN = 40000, WITNESS_COUNT = 9 };
static const uint64_t WITNESSES[WITNESS_COUNT] = {2, 3, 5, 7, 11, 13, 17, 19, 23};

static uint64_t multiply_mod(uint64_t a, uint64_t b, uint64_t modulus) {
    return (unsigned __int128)a * b % modulus;
}

static uint64_t power_mod(uint64_t base, uint64_t exponent, uint64_t modulus) {
    uint64_t result = 1;
    for (; exponent > 0; exponent /= 2) {
        if (exponent % 2 == 1) result = multiply_mod(result, base, modulus);
        base = multiply_mod(base, base, modulus);
    }
    return result;
}

static bool proves_composite(uint64_t witness, uint64_t n, uint64_t odd_part, int twos) {
    uint64_t x = power_mod(witness, odd_part, n);
    if (x == 1 || x == n - 1) return false;
    for (int i = 2; i <= twos; i++) {
        x = multiply_mod(x, x, n);
        if (x == n - 1) return false;
    }
    return true;
}

static bool is_prime(uint64_t n) {
    for (int i = 0; i < WITNESS_COUNT; i++) {
        if (n % WITNESSES[i] == 0) return n == WITNESSES[i];
    }
    uint64_t odd_part = n - 1;
    int twos = 0;
    for (; odd_part % 2 == 0; odd_part /= 2) twos++;
    for (int i = 0; i < WITNESS_COUNT; i++) {
        if (proves_composite(WITNESSES[i], n, odd_part, twos)) return false;
    }
    return true;
}

int main(void) {
    int count = 0;
    unsigned long long last = 0;
    for (uint64_t n = START; n <= START + SPAN; n++) {
        if (is_prime(n)) {
            count++;
            last = n;
        }
    }
    printf("%d\n%llu\n", count, last);
}
