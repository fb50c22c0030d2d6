const same = (a, b) => a.every((cell, i) => cell === b[i]);

let board = [0, 0, 0, 0, 0, 0, 0, 0, 0];
let unchanged = 0;
for (let n = 1; n <= 4000000; n++) {
  const moved = board.slice();
  moved[n % 9] = (n % 31) % 2;
  if (same(moved, board)) unchanged++;
  board = moved;
}
console.log(unchanged);
