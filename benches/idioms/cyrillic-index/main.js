function countMatches(text, shift) {
  let count = 0;
  for (let i = 0; i < text.length - shift; i++) {
    if (text[i] === text[i + shift]) count++;
  }
  return count;
}

const text = "поезд уходит в девять утра с третьего пути ".repeat(100);
let total = 0;
for (let shift = 1; shift <= 4000; shift++) total += countMatches(text, shift);
console.log(total);
