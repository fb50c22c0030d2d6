const SIZE = 2200;

function entry(i, j) {
  return 1 / (((i + j) * (i + j + 1)) / 2 + i + 1);
}

function multiply(vector, result) {
  for (let i = 0; i < SIZE; i++) {
    let total = 0;
    for (let j = 0; j < SIZE; j++) {
      total += entry(i, j) * vector[j];
    }
    result[i] = total;
  }
}

function multiplyTransposed(vector, result) {
  for (let i = 0; i < SIZE; i++) {
    let total = 0;
    for (let j = 0; j < SIZE; j++) {
      total += entry(j, i) * vector[j];
    }
    result[i] = total;
  }
}

const u = new Float64Array(SIZE).fill(1);
const v = new Float64Array(SIZE);
const between = new Float64Array(SIZE);
for (let step = 0; step < 10; step++) {
  multiply(u, between);
  multiplyTransposed(between, v);
  multiply(v, between);
  multiplyTransposed(between, u);
}

let uv = 0;
let vv = 0;
for (let i = 0; i < SIZE; i++) {
  uv += u[i] * v[i];
  vv += v[i] * v[i];
}
console.log(Math.floor(Math.sqrt(uv / vv) * 1e9));
