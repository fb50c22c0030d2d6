const SIZE = 150;
const STEPS = 1200;
const RATE = 0.2;

function makePlate() {
  const plate = Array.from({ length: SIZE }, () => Array(SIZE).fill(20));
  for (let i = 0; i < SIZE; i++) plate[i][0] = plate[i][SIZE - 1] = plate[SIZE - 1][i] = 0;
  plate[0].fill(100);
  return plate;
}

function step(old, next) {
  let largest = 0;
  for (let i = 1; i < SIZE - 1; i++) {
    for (let j = 1; j < SIZE - 1; j++) {
      const around = old[i - 1][j] + old[i + 1][j] + old[i][j - 1] + old[i][j + 1];
      const change = RATE * (around - 4 * old[i][j]);
      next[i][j] = old[i][j] + change;
      if (Math.abs(change) > largest) largest = Math.abs(change);
    }
  }
  return largest;
}

function mean(plate) {
  let total = 0;
  for (const row of plate) {
    for (const cell of row) total += cell;
  }
  return total / SIZE ** 2;
}

let plate = makePlate();
let spare = makePlate();
let change;
for (let time = 0; time < STEPS; time++) {
  change = step(plate, spare);
  [plate, spare] = [spare, plate];
}
console.log(Math.floor(mean(plate) * 1e6));
console.log(Math.floor(change * 1e9));
