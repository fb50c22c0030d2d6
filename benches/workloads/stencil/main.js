const SIZE = 300;
const STEPS = 2500;

function makeGrid() {
    const grid = Array.from({ length: SIZE }, () => new Array(SIZE).fill(0.0));
    for (let j = 0; j < SIZE; j++) grid[0][j] = 100.0;
    for (let i = 1; i < SIZE - 1; i++) {
        for (let j = 1; j < SIZE - 1; j++) grid[i][j] = (((i * j) % 13) + 1) / 2;
    }
    return grid;
}

function relax(old, next) {
    let largest = 0.0;
    for (let i = 1; i < SIZE - 1; i++) {
        for (let j = 1; j < SIZE - 1; j++) {
            const mean = 0.25 * (old[i - 1][j] + old[i + 1][j] + old[i][j - 1] + old[i][j + 1]);
            next[i][j] = mean;
            largest = Math.max(largest, Math.abs(mean - old[i][j]));
        }
    }
    return largest;
}

let grid = makeGrid();
let spare = makeGrid();
let change = 0.0;
for (let time = 1; time <= STEPS; time++) {
    change = relax(grid, spare);
    [grid, spare] = [spare, grid];
}
console.log(Math.floor(change * 1e12));
console.log(Math.floor(grid[10][10] * 1e12));
