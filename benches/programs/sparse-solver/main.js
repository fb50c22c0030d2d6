const SIDE = 200;
const STEPS = 120;
const CELLS = SIDE * SIDE;

const starts = [0];
const columns = [];
const entries = [];

function put(column, entry) {
  columns.push(column);
  entries.push(entry);
}

function multiply(x) {
  const result = Array(CELLS).fill(0);
  for (let row = 0; row < CELLS; row++) {
    let total = 0;
    for (let k = starts[row]; k < starts[row + 1]; k++) total += entries[k] * x[columns[k]];
    result[row] = total;
  }
  return result;
}

function dot(a, b) {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

function solve(load) {
  const x = Array(CELLS).fill(0);
  const residual = [...load];
  const direction = [...load];
  let error = dot(residual, residual);
  for (let step = 0; step < STEPS; step++) {
    const pushed = multiply(direction);
    const length = error / dot(direction, pushed);
    for (let i = 0; i < CELLS; i++) {
      x[i] += length * direction[i];
      residual[i] -= length * pushed[i];
    }
    const newError = dot(residual, residual);
    const kept = newError / error;
    for (let i = 0; i < CELLS; i++) direction[i] = residual[i] + kept * direction[i];
    error = newError;
  }
  return x;
}

for (let cell = 0; cell < CELLS; cell++) {
  if (cell >= SIDE) put(cell - SIDE, -1);
  if (cell % SIDE > 0) put(cell - 1, -1);
  put(cell, 4);
  if (cell % SIDE < SIDE - 1) put(cell + 1, -1);
  if (cell < CELLS - SIDE) put(cell + SIDE, -1);
  starts.push(columns.length);
}
const load = Array.from({ length: CELLS }, (_, cell) => 1 + (cell % 7));
console.log(Math.floor((dot(solve(load), load) / CELLS) * 100));
