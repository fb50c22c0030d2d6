function main() {
  const stack = [];
  let total = 0;
  for (let n = 1; n <= 15000000; n++) {
    const value = (n * 37) % 101;
    while (stack.length > 0 && stack[stack.length - 1] <= value) total += stack.pop();
    stack.push(value);
  }
  console.log(total);
}
main();
