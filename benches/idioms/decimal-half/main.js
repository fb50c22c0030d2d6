function main() {
  let total = 0;
  for (let n = 1; n <= 7000; n++) {
    for (let d = 1; d <= n / 2; d++) {
      if (n % d === 0) total += d;
    }
  }
  console.log(total);
}
main();
