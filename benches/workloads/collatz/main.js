const LIMIT = 1100000;

function chainLength(n) {
  let steps = 0;
  while (n !== 1) {
    // `&` keeps the low bit of any exact integer, where `%` would call fmod.
    n = (n & 1) === 0 ? n / 2 : 3 * n + 1;
    steps++;
  }
  return steps;
}

let bestStart = 1;
let bestSteps = 0;
for (let start = 1; start <= LIMIT; start++) {
  const steps = chainLength(start);
  if (steps > bestSteps) {
    bestStart = start;
    bestSteps = steps;
  }
}
console.log(bestStart);
console.log(bestSteps);
