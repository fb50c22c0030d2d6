#include <stdio.h>
#include <stdlib.h>

enum { ROUNDS = 4600, LENGTH = 10000 };
static const char ALPHABET[] = "etaoin shrdlu cm";

static char *build(int seed) {
    char *text = malloc(LENGTH + 1);
    for (int i = 0; i < LENGTH; i++) {
        seed = (seed * 75 + 74) % 65537;
        text[i] = ALPHABET[seed % 16];
    }
    text[LENGTH] = '\0';
    return text;
}

static int score(const char *text) {
    int words = 0, doubles = 0;
    char previous = ' ';
    for (; *text; text++) {
        if (*text != ' ') {
            if (previous == ' ') words++;
            if (previous == *text) doubles++;
        }
        previous = *text;
    }
    return words + 3 * doubles;
}

int main(void) {
    long total = 0;
    for (int seed = 1; seed <= ROUNDS; seed++) {
        char *text = build(seed);
        total += score(text);
        free(text);
    }
    printf("%ld\n", total);
}
