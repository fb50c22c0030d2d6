const syllables = "ka lo mi ne su ta ri vo pe du shi gan bel tor ux im".split(" ");
const vocabulary = [];
for (let n = 0; n < 20000; n++) {
  vocabulary.push([1, 16, 256, 4096].map((k) => syllables[Math.floor(n / k) % 16]).join(""));
}
let state = 1;
const lines = [];
for (let line = 0; line < 20000; line++) {
  const words = [];
  for (let word = 0; word < 12; word++) {
    state = (state * 48271) % 2147483647;
    words.push(vocabulary[state % (1 + (Math.floor(state / 7) % 20000))]);
  }
  lines.push(words.join(" "));
}

const counts = new Map();
for (let round = 0; round < 15; round++) {
  for (const line of lines) {
    for (const word of line.split(" ")) counts.set(word, (counts.get(word) ?? 0) + 1);
  }
}
console.log(`${counts.size} ${Math.max(...counts.values())}`);
