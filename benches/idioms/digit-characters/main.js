function checksum(digits, start) {
  let total = 0;
  for (let i = start; i < digits.length; i++) total += Number(digits[i]);
  return total;
}

const digits = "8052917463".repeat(600);
let total = 0;
for (let start = 0; start < digits.length; start++) total += checksum(digits, start);
console.log(total);
