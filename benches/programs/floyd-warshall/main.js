const AIRPORTS = 450;
const FLIGHTS = 4 * AIRPORTS;
const NO_ROUTE = Infinity;

let state = 1;
function random(limit) {
  state = (state * 48271) % 2147483647;
  return state % limit;
}

const square = (value) => Array.from({ length: AIRPORTS }, () => Array(AIRPORTS).fill(value));

function findRoutes(fare, nextStop) {
  for (let k = 0; k < AIRPORTS; k++) {
    for (let i = 0; i < AIRPORTS; i++) {
      for (let j = 0; j < AIRPORTS; j++) {
        if (fare[i][k] + fare[k][j] < fare[i][j]) {
          fare[i][j] = fare[i][k] + fare[k][j];
          nextStop[i][j] = nextStop[i][k];
        }
      }
    }
  }
}

function countFlights(nextStop, origin, goal) {
  let flights = 0;
  for (; origin !== goal; origin = nextStop[origin][goal]) flights++;
  return flights;
}

const fare = square(NO_ROUTE);
const nextStop = square(null);
for (let flight = 0; flight < FLIGHTS; flight++) {
  const origin = random(AIRPORTS);
  const goal = random(AIRPORTS);
  fare[origin][goal] = 20 + random(300);
  nextStop[origin][goal] = goal;
}
for (let i = 0; i < AIRPORTS; i++) fare[i][i] = 0;
findRoutes(fare, nextStop);

let fares = 0;
let flights = 0;
for (let i = 0; i < AIRPORTS; i++) {
  for (let j = 0; j < AIRPORTS; j++) {
    if (fare[i][j] === NO_ROUTE) continue;
    fares += fare[i][j];
    flights += countFlights(nextStop, i, j);
  }
}
console.log(fares);
console.log(flights);
