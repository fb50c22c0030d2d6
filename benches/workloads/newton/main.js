const COUNT = 2500000;

function solve(f, slope, goal) {
  let x = 1;
  for (let attempt = 0; attempt < 100; attempt++) {
    const change = (f(x) - goal) / slope(x);
    x -= change;
    if (Math.abs(change) < 1e-9) break;
  }
  return x;
}

const square = (x) => x * x;
const squareSlope = (x) => 2 * x;
const cubic = (x) => x * x * x + x;
const cubicSlope = (x) => 3 * x * x + 1;

let total = 0;
for (let i = 1; i <= COUNT; i++) {
  const goal = i / 1000;
  total += solve(square, squareSlope, goal);
  total += solve(cubic, cubicSlope, goal);
}
console.log(Math.floor(total * 1e3));
