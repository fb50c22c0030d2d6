const SIZE = 100;
const grid = Array.from({ length: SIZE }, () => Array(SIZE).fill(0));
grid[0].fill(100);
for (let sweep = 0; sweep < 3000; sweep++) {
  for (let i = 1; i < SIZE - 1; i++) {
    for (let j = 1; j < SIZE - 1; j++) {
      grid[i][j] = (grid[i - 1][j] + grid[i + 1][j] + grid[i][j + 1] + grid[i][j - 1]) / 4;
    }
  }
}
console.log(Math.floor(grid[50][50] * 1e6));
