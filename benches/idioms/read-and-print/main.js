import { readFileSync } from "node:fs";

const [count, ...numbers] = readFileSync(0, "utf8").split("\n").map(Number);
console.log(numbers.slice(0, count).map((n) => (n * n) % 1009).join("\n"));
