function main() {
  let total = 0;
  for (let i = 1; i <= 20000000; i++) total += Math.log(i) / Math.log(10);
  console.log(Math.floor(total));
}
main();
