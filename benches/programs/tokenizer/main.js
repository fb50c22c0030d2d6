const REPEATS = 300;
const KEYWORDS = ["let", "if", "then", "else", "while", "return"];
const SAMPLE = `let total_2 = (price + 125) * count;
if total_2 >= 4096 then label = 'too large' else label = 'fine';
while index != 17 { index = index + step / 3; }
return label;
`;

const isDigit = (c) => c >= "0" && c <= "9";
const isLetter = (c) => (c >= "a" && c <= "z") || (c >= "A" && c <= "Z") || c === "_";
const isWordPart = (c) => isLetter(c) || isDigit(c);

function readWhile(text, start, accepts) {
  let i = start;
  while (i < text.length && accepts(text[i])) i++;
  return text.slice(start, i);
}

function tokenize(text) {
  const tokens = [];
  let i = 0;
  while (i < text.length) {
    let c = text[i];
    if (c === " " || c === "\n") {
      i++;
    } else if (isDigit(c)) {
      const digits = readWhile(text, i, isDigit);
      tokens.push({ kind: "number", value: Number(digits) });
      i += digits.length;
    } else if (isLetter(c)) {
      const word = readWhile(text, i, isWordPart);
      tokens.push({ kind: KEYWORDS.includes(word) ? "keyword" : "name", value: word });
      i += word.length;
    } else if (c === "'") {
      const quoted = readWhile(text, i + 1, (next) => next !== "'");
      tokens.push({ kind: "string", value: quoted });
      i += quoted.length + 2;
    } else {
      if (text[i + 1] === "=") c += "=";
      tokens.push({ kind: "symbol", value: c });
      i += c.length;
    }
  }
  return tokens;
}

const text = SAMPLE.repeat(100);
let keywords = 0;
let numbers = 0;
let characters = 0;
for (let repeat = 0; repeat < REPEATS; repeat++) {
  for (const token of tokenize(text)) {
    if (token.kind === "keyword") keywords++;
    else if (token.kind === "number") numbers += token.value;
    else characters += token.value.length;
  }
}
console.log(keywords);
console.log(numbers);
console.log(characters);
