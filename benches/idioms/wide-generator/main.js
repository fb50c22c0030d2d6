function main() {
  let x = 1n;
  for (let i = 0; i < 20000000; i++) {
    x = BigInt.asUintN(64, x * 6364136223846793005n + 1442695040888963407n);
  }
  console.log(String(x));
}
main();
