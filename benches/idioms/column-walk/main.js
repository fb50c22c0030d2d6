const SIZE = 100;

const list = (element) => Array.from({ length: SIZE }, (_, i) => element(i));

function times(x, b) {
  const result = Array(SIZE).fill(0);
  for (let j = 0; j < SIZE; j++) {
    let total = 0;
    for (let k = 0; k < SIZE; k++) total += x[k] * b[k][j];
    result[j] = total;
  }
  return result;
}

const b = list((k) => list((j) => ((k + j * 7) % SIZE) / 4950));
let x = list((k) => k / 7);
for (let step = 0; step < 12000; step++) x = times(x, b);
console.log(Math.floor(x[0] * 1e6));
