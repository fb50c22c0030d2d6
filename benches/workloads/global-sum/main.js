const LIMIT = 220000000;

let total = 0;
for (let i = 1; i <= LIMIT; i++) {
  total += i % 7;
}
console.log(total);
