const SIZE = 1200;
const MAX_STEPS = 250;

function escapeTime(cx, cy) {
  let x = 0;
  let y = 0;
  let steps = 0;
  while (steps < MAX_STEPS && x * x + y * y <= 4) {
    const nextX = x * x - y * y + cx;
    y = 2 * x * y + cy;
    x = nextX;
    steps++;
  }
  return steps;
}

let total = 0;
for (let row = 0; row < SIZE; row++) {
  for (let column = 0; column < SIZE; column++) {
    total += escapeTime((2.5 * column) / SIZE - 2, (2.5 * row) / SIZE - 1.25);
  }
}
console.log(total);
