const LIMIT = 10000000;
const ROUNDS = 10;

function countPrimes(limit) {
  const composite = new Uint8Array(limit + 1);
  let count = 0;
  for (let n = 2; n <= limit; n++) {
    if (!composite[n]) {
      count++;
      for (let multiple = n * n; multiple <= limit; multiple += n) {
        composite[multiple] = 1;
      }
    }
  }
  return count;
}

let total = 0;
for (let i = 1; i <= ROUNDS; i++) {
  total += countPrimes(LIMIT - i);
}
console.log(total);
