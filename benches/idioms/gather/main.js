const SIZE = 2000;

function main() {
  const x = Array.from({ length: SIZE }, (_, k) => k % 17);
  const col = Array.from({ length: SIZE }, (_, k) => (k * k) % SIZE);
  let total = 0;
  for (let step = 1; step <= 80000; step++) {
    x[step % SIZE]++;
    for (let k = 0; k < SIZE; k++) total += x[col[k]];
  }
  console.log(total);
}
main();
