const START = 10n ** 18n;
const SPAN = 40000n;
const WITNESSES = [2n, 3n, 5n, 7n, 11n, 13n, 17n, 19n, 23n];

function powerMod(base, exponent, modulus) {
  let result = 1n;
  while (exponent > 0n) {
    if (exponent % 2n === 1n) result = (result * base) % modulus;
    base = (base * base) % modulus;
    exponent /= 2n;
  }
  return result;
}

function provesComposite(witness, n, oddPart, twos) {
  let x = powerMod(witness, oddPart, n);
  if (x === 1n || x === n - 1n) return false;
  for (let i = 2; i <= twos; i++) {
    x = (x * x) % n;
    if (x === n - 1n) return false;
  }
  return true;
}

function isPrime(n) {
  for (const witness of WITNESSES) {
    if (n % witness === 0n) return n === witness;
  }
  let oddPart = n - 1n;
  let twos = 0;
  while (oddPart % 2n === 0n) {
    oddPart /= 2n;
    twos++;
  }
  return !WITNESSES.some((witness) => provesComposite(witness, n, oddPart, twos));
}

let count = 0;
let last = null;
for (let n = START; n <= START + SPAN; n++) {
  if (isPrime(n)) {
    count++;
    last = n;
  }
}
console.log(count);
console.log(String(last));
