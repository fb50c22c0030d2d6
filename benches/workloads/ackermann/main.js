const ROUNDS = 64;

function ackermann(m, n) {
  if (m === 0) return n + 1;
  if (n === 0) return ackermann(m - 1, 1);
  return ackermann(m - 1, ackermann(m, n - 1));
}

let total = 0;
for (let i = 1; i <= ROUNDS; i++) {
  total += ackermann(3, 8 + (i % 2));
}
console.log(total);
