const DT = 0.001;

const add = (a, b) => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
const scale = (a, k) => [a[0] * k, a[1] * k, a[2] * k];

let p = [1, 0, 0.5];
let v = [0, 1, 0.25];
for (let step = 0; step < 8000000; step++) {
  v = add(v, scale(p, -DT));
  p = add(p, scale(v, DT));
}
console.log(Math.floor((p[0] + p[1] + p[2]) * 1e9));
