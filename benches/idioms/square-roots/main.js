function main() {
  let total = 0;
  for (let i = 1; i <= 40000000; i++) total += Math.sqrt(i * 0.25);
  console.log(Math.floor(total));
}
main();
