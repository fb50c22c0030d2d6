const lengths = new Map([[1, 1]]);
function chain(n) {
  const found = lengths.get(n);
  if (found !== undefined) return found;
  const length = 1 + chain(n % 2 === 0 ? n / 2 : 3 * n + 1);
  lengths.set(n, length);
  return length;
}

const known = new Map();
function partitions(n, largest) {
  if (n === 0) return 1;
  if (n < 0 || largest === 0) return 0;
  const key = n * 10000 + largest;
  if (!known.has(key)) {
    known.set(key, (partitions(n - largest, largest) + partitions(n, largest - 1)) % 1000000007);
  }
  return known.get(key);
}

let longest = 0;
for (let n = 1; n <= 500000; n++) longest = Math.max(longest, chain(n));
console.log(longest);
console.log(partitions(1200, 1200));
