function divide(a, b) {
  const q = Math.floor(a / b);
  return [q, a - q * b];
}

function main() {
  let total = 0;
  for (let n = 1; n <= 40000000; n++) {
    const result = divide(n, 60);
    total += result[0] + result[1];
  }
  console.log(total);
}
main();
