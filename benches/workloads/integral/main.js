const SLICES = 50000000;

const slope = (x) => x / Math.sqrt(4.0 - x * x);

const width = 1.0 / SLICES;
let total = 0.0;
for (let i = 0; i < SLICES; i++) {
    const rise = slope((i + 0.5) * width);
    total += Math.sqrt(1.0 + rise * rise) * width;
}
console.log(Math.floor(total * 1e15));
