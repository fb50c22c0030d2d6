function tally(count) {
  let x = 2463534242 | 0;
  const bins = Array(16).fill(0);
  for (let i = 0; i < count; i++) {
    x ^= x << 13;
    x ^= x >>> 17;
    x ^= x << 5;
    bins[x & 15] += 1;
  }
  return bins;
}
console.log(Math.max(...tally(100000000)));
