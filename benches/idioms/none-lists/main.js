const recent = Array.from({ length: 100 }, () => Array(16).fill(null));
let filled = 0;
for (let n = 1; n <= 2000000; n++) {
  const slots = Array(16 + (n % 8)).fill(null);
  slots[n % 13] = n;
  if (recent[n % 100][n % 11] !== null) filled++;
  recent[n % 100] = slots;
}
console.log(filled);
