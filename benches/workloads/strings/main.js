const ROUNDS = 4600;
const LENGTH = 10000;
const ALPHABET = "etaoin shrdlu cm";
const SPACE = " ".charCodeAt(0);

function build(seed) {
  let text = "";
  for (let i = 0; i < LENGTH; i++) {
    seed = (seed * 75 + 74) % 65537;
    text += ALPHABET[seed % 16];
  }
  return text;
}

function score(text) {
  let words = 0;
  let doubles = 0;
  let previous = SPACE;
  for (let i = 0; i < text.length; i++) {
    const letter = text.charCodeAt(i);
    if (letter !== SPACE) {
      if (previous === SPACE) words++;
      if (previous === letter) doubles++;
    }
    previous = letter;
  }
  return words + 3 * doubles;
}

let total = 0;
for (let seed = 1; seed <= ROUNDS; seed++) {
  total += score(build(seed));
}
console.log(total);
