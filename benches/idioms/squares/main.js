function main() {
  let total = 0;
  for (let i = 1; i <= 80000000; i++) {
    const x = i * 1e-8;
    total += x ** 2 + (1 - x) ** 2;
  }
  console.log(Math.floor(total));
}
main();
