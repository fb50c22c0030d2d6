const SIZE = 200;
const SEARCHES = 50;

let state = 1;
function random(limit) {
  state = (state * 48271) % 2147483647;
  return state % limit;
}

function randomRow() {
  let row = "";
  for (let column = 0; column < SIZE; column++) row += random(4) === 0 ? "#" : ".";
  return row;
}

const randomPlace = () => ({ row: random(SIZE), column: random(SIZE) });

function isOpen(maze, row, column) {
  return row >= 0 && row < SIZE && column >= 0 && column < SIZE && maze[row][column] !== "#";
}

function stepsBetween(maze, start, goal) {
  const moves = [[0, 1], [1, 0], [0, -1], [-1, 0]];
  const steps = Array.from({ length: SIZE }, () => Array(SIZE).fill(null));
  steps[start.row][start.column] = 0;
  const queue = [start];
  while (queue.length > 0) {
    const here = queue.shift();
    const soFar = steps[here.row][here.column];
    if (here.row === goal.row && here.column === goal.column) return soFar;
    for (const move of moves) {
      const row = here.row + move[0];
      const column = here.column + move[1];
      if (isOpen(maze, row, column) && steps[row][column] === null) {
        steps[row][column] = soFar + 1;
        queue.push({ row, column });
      }
    }
  }
  return null;
}

const maze = Array.from({ length: SIZE }, randomRow);
let total = 0;
let unreachable = 0;
for (let search = 0; search < SEARCHES; search++) {
  const steps = stepsBetween(maze, randomPlace(), randomPlace());
  if (steps === null) unreachable++;
  else total += steps;
}
console.log(total);
console.log(unreachable);
