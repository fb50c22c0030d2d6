#include <stdbool.h>
#include <stdio.h>

enum { PUZZLES = 30, BLANKS = 75 };

static int grid[9][9];

static int random_below(int limit) {
    static long state = 1;
    state = state * 48271 % 2147483647;
    return state % limit;
}

static void new_puzzle(void) {
    for (int row = 0; row < 9; row++) {
        for (int column = 0; column < 9; column++) {
            grid[row][column] = (row * 3 + row / 3 + column) % 9 + 1;
        }
    }
    for (int i = 0; i < BLANKS; i++) {
        int row = random_below(9);
        grid[row][random_below(9)] = 0;
    }
}

static bool fits(int row, int column, int digit) {
    for (int i = 0; i < 9; i++) {
        if (grid[row][i] == digit || grid[i][column] == digit) return false;
    }
    int top = row - row % 3, left = column - column % 3;
    for (int i = top; i < top + 3; i++) {
        for (int j = left; j < left + 3; j++) {
            if (grid[i][j] == digit) return false;
        }
    }
    return true;
}

static bool find_blank(int *row, int *column) {
    for (int i = 0; i < 9; i++) {
        for (int j = 0; j < 9; j++) {
            if (grid[i][j] == 0) {
                *row = i;
                *column = j;
                return true;
            }
        }
    }
    return false;
}

static int count_solutions(void) {
    int row, column, count = 0;
    if (!find_blank(&row, &column)) return 1;
    for (int digit = 1; digit <= 9; digit++) {
        if (fits(row, column, digit)) {
            grid[row][column] = digit;
            count += count_solutions();
            grid[row][column] = 0;
        }
    }
    return count;
}

int main(void) {
    int total = 0;
    for (int puzzle = 0; puzzle < PUZZLES; puzzle++) {
        new_puzzle();
        total += count_solutions();
    }
    printf("%d\n", total);
}
