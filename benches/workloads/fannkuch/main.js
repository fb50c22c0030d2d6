const SIZE = 10;

function countFlips(permutation, stack) {
  for (let i = 0; i < SIZE; i++) {
    stack[i] = permutation[i];
  }
  let flips = 0;
  while (stack[0] !== 0) {
    for (let low = 0, high = stack[0]; low < high; low++, high--) {
      const held = stack[low];
      stack[low] = stack[high];
      stack[high] = held;
    }
    flips++;
  }
  return flips;
}

function advance(permutation, turns) {
  for (let last = 1; last < SIZE; last++) {
    const first = permutation[0];
    for (let i = 0; i < last; i++) {
      permutation[i] = permutation[i + 1];
    }
    permutation[last] = first;
    if (++turns[last] <= last) return true;
    turns[last] = 0;
  }
  return false;
}

const permutation = Int32Array.from({ length: SIZE }, (_, i) => i);
const stack = new Int32Array(SIZE);
const turns = new Int32Array(SIZE);
let checksum = 0;
let most = 0;
let sign = 1;
do {
  const flips = countFlips(permutation, stack);
  checksum += sign * flips;
  if (flips > most) most = flips;
  sign = -sign;
} while (advance(permutation, turns));
console.log(checksum);
console.log(most);
