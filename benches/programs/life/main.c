#include <stdio.h>
#include <string.h>

enum { SIZE = 100, GENERATIONS = 250 };

static int board[SIZE][SIZE];

static int random_below(int limit) {
    static long state = 1;
    state = state * 48271 % 2147483647;
    return state % limit;
}

static int neighbours(int row, int column) {
    int count = 0;
    for (int down = -1; down <= 1; down++) {
        for (int across = -1; across <= 1; across++) {
            if (down == 0 && across == 0) continue;
            count += board[(row + down + SIZE) % SIZE][(column + across + SIZE) % SIZE];
        }
    }
    return count;
}

static void next_generation(void) {
    static int result[SIZE][SIZE];
    for (int row = 0; row < SIZE; row++) {
        for (int column = 0; column < SIZE; column++) {
            int count = neighbours(row, column);
            result[row][column] = count == 3 || (count == 2 && board[row][column] == 1);
        }
    }
    memcpy(board, result, sizeof board);
}

static int population(void) {
    int total = 0;
    for (int row = 0; row < SIZE; row++) {
        for (int column = 0; column < SIZE; column++) total += board[row][column];
    }
    return total;
}

int main(void) {
    for (int row = 0; row < SIZE; row++) {
        for (int column = 0; column < SIZE; column++) board[row][column] = random_below(3) == 0;
    }
    int total = 0;
    for (int generation = 0; generation < GENERATIONS; generation++) {
        next_generation();
        total += population();
    }
    printf("%d\n%d\n", population(), total);
}
