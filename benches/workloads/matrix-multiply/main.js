const SIZE = 200;
const ROUNDS = 55;

function zeros(n) {
  return Array.from({ length: n }, () => new Float64Array(n));
}

function multiply(a, b, n) {
  const product = zeros(n);
  for (let i = 0; i < n; i++) {
    const row = a[i];
    for (let j = 0; j < n; j++) {
      let total = 0;
      for (let k = 0; k < n; k++) {
        total += row[k] * b[k][j];
      }
      product[i][j] = total;
    }
  }
  return product;
}

let a = zeros(SIZE);
const b = zeros(SIZE);
for (let i = 0; i < SIZE; i++) {
  for (let j = 0; j < SIZE; j++) {
    a[i][j] = ((i + 2 * j) % 11) / 7;
    b[i][j] = ((3 * i + j) % 13) / (6 * SIZE);
  }
}
for (let i = 0; i < ROUNDS; i++) {
  a = multiply(a, b, SIZE);
}

let trace = 0;
for (let i = 0; i < SIZE; i++) {
  trace += a[i][i];
}
console.log(Math.floor(trace * 1e6));
