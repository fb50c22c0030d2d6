const WIDTH = 500;
const HEIGHT = 400;
const STEPS = 250;

function step(old, next, w, h) {
    for (let y = 0; y < h; y++) {
        const above = ((y + h - 1) % h) * w;
        const below = ((y + 1) % h) * w;
        for (let x = 0; x < w; x++) {
            const left = (x + w - 1) % w;
            const right = (x + 1) % w;
            const around = old[above + x] + old[below + x] + old[y * w + left] + old[y * w + right];
            next[y * w + x] = (3 * around + old[y * w + x] + 1) % 1021;
        }
    }
}

let grid = Array.from({ length: WIDTH * HEIGHT }, (_, i) => ((i * i) % 1021) | 0);
let spare = grid.slice();
for (let time = 1; time <= STEPS; time++) {
    step(grid, spare, WIDTH, HEIGHT);
    [grid, spare] = [spare, grid];
}

let total = 0;
for (let i = 0; i < WIDTH * HEIGHT; i++) total += grid[i];
console.log(total);
