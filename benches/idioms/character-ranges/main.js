function countLetters(text) {
  let count = 0;
  for (let i = 0; i < text.length; i++) {
    const c = text[i];
    if ((c >= "a" && c <= "z") || (c >= "A" && c <= "Z")) count++;
  }
  return count;
}

const text = "Train 47 leaves Oslo at 09:15, from platform 3. ".repeat(100);
let total = 0;
for (let n = 0; n < 3000; n++) total += countLetters(text);
console.log(total);
