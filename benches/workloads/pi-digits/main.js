const DIGITS = 2500;

let numerator = 1n;
let remainder = 0n;
let denominator = 1n;
let k = 0n;
let found = 0;
let checksum = 0;
while (found < DIGITS) {
  k++;
  remainder = (remainder + numerator * 2n) * (2n * k + 1n);
  denominator *= 2n * k + 1n;
  numerator *= k;
  if (numerator > remainder) continue;
  const digit = (numerator * 3n + remainder) / denominator;
  if (digit !== (numerator * 4n + remainder) / denominator) continue;
  found++;
  checksum = (checksum * 10 + Number(digit)) % 1000000007;
  remainder = (remainder - denominator * digit) * 10n;
  numerator *= 10n;
}
console.log(checksum);
