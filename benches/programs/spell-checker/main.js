const WORDS = 1000;
const QUERIES = 100;
const LETTERS = "etaoinshrdlu";

let state = 1;
function random(limit) {
  state = (state * 48271) % 2147483647;
  return state % limit;
}

function randomWord() {
  let word = "";
  for (let left = 4 + random(8); left > 0; left--) word += LETTERS[random(LETTERS.length)];
  return word;
}

function editDistance(a, b) {
  const edits = [];
  for (let i = 0; i <= a.length; i++) edits.push(Array(b.length + 1).fill(0));
  for (let i = 0; i <= a.length; i++) edits[i][0] = i;
  for (let j = 0; j <= b.length; j++) edits[0][j] = j;
  for (let i = 1; i <= a.length; i++) {
    for (let j = 1; j <= b.length; j++) {
      const cost = a[i - 1] === b[j - 1] ? 0 : 1;
      const gap = Math.min(edits[i - 1][j], edits[i][j - 1]) + 1;
      edits[i][j] = Math.min(gap, edits[i - 1][j - 1] + cost);
    }
  }
  return edits[a.length][b.length];
}

function nearest(query, words) {
  let best = null;
  for (const word of words) {
    const distance = editDistance(query, word);
    if (best === null || distance < best.distance) best = { word, distance };
  }
  return best;
}

const words = Array.from({ length: WORDS }, randomWord);
let total = 0;
let match;
for (let i = 0; i < QUERIES; i++) {
  match = nearest(randomWord(), words);
  total += match.distance;
}
console.log(total);
console.log(match.word);
