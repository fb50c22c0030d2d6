function main() {
  const ops = ["push", "push", "add", "push", "swap", "drop", "push", "add", "drop"];
  let depth = 0;
  let total = 0;
  for (let n = 0; n < 4000000; n++) {
    for (let i = 0; i < ops.length; i++) {
      const op = ops[i];
      if (op === "push") depth++;
      else if (op === "add" || op === "drop") depth--;
      else if (op === "swap") total += depth;
    }
  }
  console.log(total);
}
main();
