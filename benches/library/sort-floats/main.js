let state = 1;
const numbers = new Float64Array(1000000);
for (let i = 0; i < numbers.length; i++) {
  state = (state * 48271) % 2147483647;
  numbers[i] = state / 2147483647;
}
console.log(Math.floor(numbers.sort()[500000] * 1e9));
