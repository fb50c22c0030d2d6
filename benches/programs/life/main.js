const SIZE = 100;
const GENERATIONS = 250;

let state = 1;
function random(limit) {
  state = (state * 48271) % 2147483647;
  return state % limit;
}

function neighbours(board, row, column) {
  let count = 0;
  for (let down = -1; down <= 1; down++) {
    for (let across = -1; across <= 1; across++) {
      if (down === 0 && across === 0) continue;
      count += board[(row + down + SIZE) % SIZE][(column + across + SIZE) % SIZE];
    }
  }
  return count;
}

function nextGeneration(board) {
  const result = [];
  for (let row = 0; row < SIZE; row++) {
    const cells = [];
    for (let column = 0; column < SIZE; column++) {
      const count = neighbours(board, row, column);
      cells.push(count === 3 || (count === 2 && board[row][column] === 1) ? 1 : 0);
    }
    result.push(cells);
  }
  return result;
}

function population(board) {
  let total = 0;
  for (const cells of board) {
    for (const cell of cells) total += cell;
  }
  return total;
}

let board = Array.from({ length: SIZE }, () =>
  Array.from({ length: SIZE }, () => (random(3) === 0 ? 1 : 0)),
);
let total = 0;
for (let generation = 0; generation < GENERATIONS; generation++) {
  board = nextGeneration(board);
  total += population(board);
}
console.log(population(board));
console.log(total);
