// Prints random Virth expressions, each with what JavaScript makes of it after a tab.
//
// Usage: virth_cases.mjs SEED COUNT. Functions whose last digit JavaScript leaves open are left out.

import console from "node:console";
import process from "node:process";

const SPECIAL = [0, 0.5, 1.5, 0.1, 1e-6, 1e-7, 1e21, 1e23, 1e308, 5e-324, Infinity, NaN];
const OPERATORS = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "//": (a, b) => Math.floor(a / b),
  "%": (a, b) => a % b,
};
const RELATIONS = {
  "<": (a, b) => a < b,
  ">=": (a, b) => a >= b,
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
};

let state = BigInt(process.argv[2]);

/** A whole number from 0 up to a limit. `Math.random` takes no seed. */
function below(limit) {
  state = BigInt.asUintN(64, state * 6364136223846793005n + 1442695040888963407n);
  return Number(state >> 32n) % limit;
}

const pick = (choices) => choices[below(choices.length)];

function operand() {
  const magnitude = pick([
    () => below(12),
    () => 2 ** pick([1, 31, 32, 52, 53, 63, 64]) + below(5) - 2,
    () => below(2 ** 32) * below(2 ** 22),
    () => pick(SPECIAL),
    () => below(10000) / 100,
    () => below(1000) * 10 ** (below(50) - 25),
    () => new Float64Array(Uint32Array.of(below(2 ** 32), below(2 ** 31)).buffer)[0],
  ])();
  return pick([magnitude, -magnitude]);
}

/** A number with no exponent, which Virth lacks. */
function spell(number) {
  if (!Number.isFinite(number)) return `(${Math.sign(number) || 0} / 0)`;
  if (number < 0 || Object.is(number, -0)) return `(-${spell(-number)})`;
  const [mantissa, exponent] = number.toExponential().split("e");
  const [digits, point] = [mantissa.replace(".", ""), Number(exponent) + 1];
  if (point <= 0) return `0.${"0".repeat(-point)}${digits}`;
  if (point >= digits.length) return digits.padEnd(point, "0");
  return `${digits.slice(0, point)}.${digits.slice(point)}`;
}

function binary(table, a, b) {
  const symbol = pick(Object.keys(table));
  return [`${spell(a)} ${symbol} ${spell(b)}`, table[symbol](a, b)];
}

function call(name, ...numbers) {
  return [`${name}(${numbers.map(spell).join(", ")})`, Math[name](...numbers)];
}

for (let count = Number(process.argv[3]); count > 0; count--) {
  const [a, b] = [operand(), operand()];
  const [code, value] = pick([
    () => [spell(a), a],
    () => binary(OPERATORS, a, b),
    () => binary(OPERATORS, a, b),
    () => binary(RELATIONS, a, b),
    () => call(pick(["sqrt", "floor", "ceil", "abs"]), a),
    () => call(pick(["min", "max"]), a, b),
  ])();
  // Both zeros print as 0, but their reciprocals differ.
  console.log(value === 0 ? `1 / (${code})\t${1 / value}` : `${code}\t${value}`);
}
