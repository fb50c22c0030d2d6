function backwards(text) {
  let s = "";
  for (let i = 0; i < text.length; i++) s = text[i] + s;
  return s;
}

let text = "a short line to turn round ".repeat(40);
let total = 0;
for (let n = 1; n <= 7000; n++) {
  text = backwards(text);
  total += text.charCodeAt(n % text.length);
}
console.log(total);
