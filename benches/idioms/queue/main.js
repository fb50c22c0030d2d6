const queue = Array.from({ length: 2000 }, (_, i) => i + 1);
let total = 0;
for (let n = 1; n <= 3000000; n++) {
  const first = queue.shift();
  total += first;
  queue.push((first + n) % 1000);
}
console.log(total);
