function daysIn(month) {
  const days = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
  return days[month];
}

let total = 0;
for (let n = 1; n <= 25000000; n++) total += daysIn(n % 12);
console.log(total);
