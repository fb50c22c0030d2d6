const PUZZLES = 30;
const BLANKS = 75;

let state = 1;
function random(limit) {
  state = (state * 48271) % 2147483647;
  return state % limit;
}

function newPuzzle() {
  const grid = Array.from({ length: 9 }, (_, row) =>
    Array.from({ length: 9 }, (_, column) => ((row * 3 + Math.floor(row / 3) + column) % 9) + 1),
  );
  for (let i = 0; i < BLANKS; i++) grid[random(9)][random(9)] = 0;
  return grid;
}

function fits(grid, row, column, digit) {
  for (let i = 0; i < 9; i++) {
    if (grid[row][i] === digit || grid[i][column] === digit) return false;
  }
  const top = row - (row % 3);
  const left = column - (column % 3);
  for (let i = top; i < top + 3; i++) {
    for (let j = left; j < left + 3; j++) {
      if (grid[i][j] === digit) return false;
    }
  }
  return true;
}

function firstBlank(grid) {
  for (let row = 0; row < 9; row++) {
    for (let column = 0; column < 9; column++) {
      if (grid[row][column] === 0) return { row, column };
    }
  }
  return null;
}

function countSolutions(grid) {
  const blank = firstBlank(grid);
  if (blank === null) return 1;
  const { row, column } = blank;
  let count = 0;
  for (let digit = 1; digit <= 9; digit++) {
    if (fits(grid, row, column, digit)) {
      grid[row][column] = digit;
      count += countSolutions(grid);
      grid[row][column] = 0;
    }
  }
  return count;
}

let total = 0;
for (let puzzle = 0; puzzle < PUZZLES; puzzle++) total += countSolutions(newPuzzle());
console.log(total);
