const recent = Array(100).fill("");
let total = 0;
for (let n = 1; n <= 3000000; n++) {
  total += recent[n % 100].length;
  recent[n % 100] = "row " + (n % 5000) + ":";
}
console.log(total);
