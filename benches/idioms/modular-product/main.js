const MODULUS = 10n ** 18n + 9n;
let a = 123456789123456789n;
let b = 987654321987654321n;
for (let i = 0; i < 2000000; i++) {
  const product = (a * b) % MODULUS;
  a = b;
  b = product + 1n;
}
console.log(String(b));
