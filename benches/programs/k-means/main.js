const POINTS = 20000;
const DIMENSIONS = 4;
const CLUSTERS = 12;
const ROUNDS = 40;

let state = 1;
function random() {
  state = (state * 48271) % 2147483647;
  return state / 2147483647;
}

function squaredDistance(a, b) {
  let total = 0;
  for (let d = 0; d < a.length; d++) total += (a[d] - b[d]) ** 2;
  return total;
}

function nearest(point, centres) {
  let best = 0;
  let bestDistance = Infinity;
  for (let c = 0; c < centres.length; c++) {
    const distance = squaredDistance(point, centres[c]);
    if (distance < bestDistance) {
      best = c;
      bestDistance = distance;
    }
  }
  return best;
}

function moveCentres(points, centres) {
  const sums = centres.map(() => Array(DIMENSIONS).fill(0));
  const counts = Array(CLUSTERS).fill(0);
  for (const point of points) {
    const c = nearest(point, centres);
    counts[c]++;
    for (let d = 0; d < DIMENSIONS; d++) sums[c][d] += point[d];
  }
  for (let c = 0; c < CLUSTERS; c++) {
    if (counts[c] > 0) centres[c] = sums[c].map((sum) => sum / counts[c]);
  }
}

const randomPoint = () => Array.from({ length: DIMENSIONS }, () => random() * 100);

const points = Array.from({ length: POINTS }, randomPoint);
const centres = Array.from({ length: CLUSTERS }, randomPoint);
for (let i = 0; i < ROUNDS; i++) moveCentres(points, centres);

let spread = 0;
for (const point of points) spread += squaredDistance(point, centres[nearest(point, centres)]);
console.log(Math.floor(spread));
