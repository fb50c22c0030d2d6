const SIZE = 4096;
const ROUNDS = 4000;

function swap(values, i, j) {
  const held = values[i];
  values[i] = values[j];
  values[j] = held;
}

function reorder(re, im) {
  let j = 0;
  for (let i = 1; i < SIZE; i++) {
    let bit = SIZE >> 1;
    while (j >= bit) {
      j -= bit;
      bit >>= 1;
    }
    j += bit;
    if (i < j) {
      swap(re, i, j);
      swap(im, i, j);
    }
  }
}

function transform(re, im, cosines, sines) {
  reorder(re, im);
  for (let half = 1; half < SIZE; half *= 2) {
    const stride = SIZE / (2 * half);
    for (let start = 0; start < SIZE; start += 2 * half) {
      for (let k = 0; k < half; k++) {
        const c = cosines[k * stride];
        const s = sines[k * stride];
        const a = start + k;
        const b = a + half;
        const turnedRe = re[b] * c - im[b] * s;
        const turnedIm = re[b] * s + im[b] * c;
        re[b] = re[a] - turnedRe;
        im[b] = im[a] - turnedIm;
        re[a] += turnedRe;
        im[a] += turnedIm;
      }
    }
  }
}

const angles = Float64Array.from({ length: SIZE / 2 }, (_, k) => (-2 * Math.PI * k) / SIZE);
const cosines = angles.map(Math.cos);
const sines = angles.map(Math.sin);
const re = new Float64Array(SIZE);
const im = new Float64Array(SIZE);
let total = 0;
for (let shift = 1; shift <= ROUNDS; shift++) {
  for (let i = 0; i < SIZE; i++) {
    re[i] = ((i + shift) % 17) / 16;
    im[i] = 0;
  }
  transform(re, im, cosines, sines);
  total += Math.abs(re[shift]) + Math.abs(im[shift]);
}
console.log(Math.floor(total * 1e3));
