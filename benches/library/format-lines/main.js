const lines = [];
for (let i = 1; i <= 1000000; i++) {
  lines.push(`${String(i).padStart(8)} ${(i / 7).toFixed(2).padStart(10)} ${Math.sqrt(i).toFixed(4)}`);
}
console.log(`${lines.join("\n").length} ${lines.at(-1)}`);
