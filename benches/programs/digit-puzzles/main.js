const LIMIT = 150000;

const digitsOf = (n) => String(n).split("").map(Number);

function isPalindrome(text) {
  let backwards = "";
  for (const c of text) backwards = c + backwards;
  return backwards === text;
}

function factorialSum(n) {
  const factorials = [1, 1, 2, 6, 24, 120, 720, 5040, 40320, 362880];
  let total = 0;
  for (const digit of digitsOf(n)) total += factorials[digit];
  return total;
}

function digitCounts(n) {
  const counts = [0, 0, 0, 0, 0, 0, 0, 0, 0, 0];
  for (; n > 0; n = Math.floor(n / 10)) counts[n % 10]++;
  return counts;
}

const same = (a, b) => a.every((count, i) => count === b[i]);

function isHappy(n) {
  while (n !== 1 && n !== 4) {
    let total = 0;
    for (; n > 0; n = Math.floor(n / 10)) total += (n % 10) ** 2;
    n = total;
  }
  return n === 1;
}

let palindromes = 0;
let factorialSums = 0;
let shuffledTriples = 0;
let happy = 0;
for (let n = 1; n <= LIMIT; n++) {
  if (isPalindrome(String(n))) palindromes += n;
  if (factorialSum(n) === n) factorialSums += n;
  if (same(digitCounts(n), digitCounts(3 * n))) shuffledTriples++;
  if (isHappy(n)) happy++;
}
console.log(palindromes);
console.log(factorialSums);
console.log(shuffledTriples);
console.log(happy);
