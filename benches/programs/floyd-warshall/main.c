#include <limits.h>
#include <stdio.h>

// Half the range, so that the sum of two fares cannot overflow.
enum { NO_ROUTE = INT_MAX / 2 };
enum { AIRPORTS = 450, FLIGHTS = 4 * AIRPORTS };

static int fare[AIRPORTS][AIRPORTS], next_stop[AIRPORTS][AIRPORTS];

static int random_below(int limit) {
    static long state = 1;
    state = state * 48271 % 2147483647;
    return state % limit;
}

static void find_routes(void) {
    for (int k = 0; k < AIRPORTS; k++) {
        for (int i = 0; i < AIRPORTS; i++) {
            for (int j = 0; j < AIRPORTS; j++) {
                if (fare[i][k] + fare[k][j] < fare[i][j]) {
                    fare[i][j] = fare[i][k] + fare[k][j];
                    next_stop[i][j] = next_stop[i][k];
                }
            }
        }
    }
}

static int count_flights(int origin, int goal) {
    int flights = 0;
    for (; origin != goal; origin = next_stop[origin][goal]) flights++;
    return flights;
}

int main(void) {
    for (int i = 0; i < AIRPORTS; i++) {
        for (int j = 0; j < AIRPORTS; j++) fare[i][j] = NO_ROUTE;
    }
    for (int flight = 0; flight < FLIGHTS; flight++) {
        int origin = random_below(AIRPORTS);
        int goal = random_below(AIRPORTS);
        fare[origin][goal] = 20 + random_below(300);
        next_stop[origin][goal] = goal;
    }
    for (int i = 0; i < AIRPORTS; i++) fare[i][i] = 0;
    find_routes();

    long fares = 0, flights = 0;
    for (int i = 0; i < AIRPORTS; i++) {
        for (int j = 0; j < AIRPORTS; j++) {
            if (fare[i][j] == NO_ROUTE) continue;
            fares += fare[i][j];
            flights += count_flights(i, j);
        }
    }
    printf("%ld\n%ld\n", fares, flights);
}
