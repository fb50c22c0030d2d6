const ROWS = 600;
const COLUMNS = 360;

let state = 1;
function random() {
  state = (state * 48271) % 2147483647;
  return state / 2147483647;
}

function columnMean(table, j) {
  let total = 0;
  for (let i = 0; i < ROWS; i++) total += table[i][j];
  return total / ROWS;
}

function standardise(table) {
  for (let j = 0; j < COLUMNS; j++) {
    const mean = columnMean(table, j);
    let squares = 0;
    for (let i = 0; i < ROWS; i++) squares += (table[i][j] - mean) ** 2;
    const deviation = Math.sqrt(squares / ROWS);
    for (let i = 0; i < ROWS; i++) table[i][j] = (table[i][j] - mean) / deviation;
  }
}

function correlate(table) {
  const result = Array.from({ length: COLUMNS }, () => Array(COLUMNS).fill(0));
  for (let a = 0; a < COLUMNS; a++) {
    result[a][a] = 1;
    for (let b = a + 1; b < COLUMNS; b++) {
      for (let i = 0; i < ROWS; i++) result[a][b] += table[i][a] * table[i][b];
      result[a][b] /= ROWS;
      result[b][a] = result[a][b];
    }
  }
  return result;
}

const table = Array.from({ length: ROWS }, () => {
  const trend = random();
  return Array.from({ length: COLUMNS }, (_, j) => trend * (j % 5) + random());
});
standardise(table);
let total = 0;
for (const row of correlate(table)) {
  for (const value of row) total += value;
}
console.log(Math.floor(total * 1000));
