const SIZE = 580;

let state = 1;
function random(limit) {
  state = (state * 48271) % 2147483647;
  return state % limit;
}

function factor(a) {
  const n = a.length;
  const order = a.map((_, i) => i);
  for (let k = 0; k < n; k++) {
    let pivot = k;
    for (let i = k + 1; i < n; i++) {
      if (Math.abs(a[i][k]) > Math.abs(a[pivot][k])) pivot = i;
    }
    [a[k], a[pivot]] = [a[pivot], a[k]];
    [order[k], order[pivot]] = [order[pivot], order[k]];
    for (let i = k + 1; i < n; i++) {
      a[i][k] /= a[k][k];
      for (let j = k + 1; j < n; j++) a[i][j] -= a[i][k] * a[k][j];
    }
  }
  return order;
}

function solve(a, order, b) {
  const n = a.length;
  const x = order.map((row) => b[row]);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < i; j++) x[i] -= a[i][j] * x[j];
  }
  for (let i = n - 1; i >= 0; i--) {
    for (let j = i + 1; j < n; j++) x[i] -= a[i][j] * x[j];
    x[i] /= a[i][i];
  }
  return x;
}

const a = Array.from({ length: SIZE }, () => Array.from({ length: SIZE }, () => random(199) - 99));
const b = Array.from({ length: SIZE }, () => random(1000));
let total = 0;
for (const value of solve(a, factor(a), b)) total += Math.abs(value);
console.log(Math.floor(total * 100));
