function main() {
  let total = 0n;
  for (let i = 1n; i <= 5000000n; i++) total += i * i * 1000n;
  console.log(String(total));
}
main();
