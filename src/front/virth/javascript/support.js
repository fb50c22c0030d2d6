// What translated Virth programs call. `support.rs` copies each definition that a program needs.
// It finds them by the blank lines between them, so a definition has none inside.

/** @typedef {number | string | boolean | null | List | Callable} Value `null` is a hole. */

/** @typedef {Array<Value>} List */

/** @typedef {Value | undefined} Content What a variable holds: `undefined` until it is assigned. */

/** @typedef {{(...values: never[]): Content, arity?: [number, number]}} Callable */

/**
 * @typedef {object} Host Where the program runs.
 * @property {(line: string) => void} writeLine
 * @property {(question: string) => string} readLine
 * @property {() => void} flush
 * @property {(error: unknown, message: string) => void} report
 * @property {(anchor: Element) => void} [writeAfter]
 */

/**
 * Node.js or the browser.
 * @type {Host}
 */
const host = isNode() ? nodeHost() : browserHost();

/**
 * Runs the program, and reports its error if it has one.
 * @param {() => void} main
 */
export function runProgram(main) {
  const run = () => {
    try {
      main();
      host.flush();
    } catch (error) {
      host.report(error, `error: ${error instanceof Error ? error.message : error}`);
    }
  };
  if (typeof document === "object" && document.readyState === "loading") {
    document.addEventListener("DOMContentLoaded", run);
  } else {
    run();
  }
}

/**
 * Runs the program with room for deep recursion, which Node.js gives only to a new thread.
 * @param {() => void} main
 * @param {() => void} script This whole script, which the thread runs again.
 */
export function runOnDeepStack(main, script) {
  if (!isNode() || !nodeModule("worker_threads").isMainThread) {
    return runProgram(main);
  }
  const { Worker } = nodeModule("worker_threads");
  const thread = new Worker(`(${script})()`, { eval: true, resourceLimits: { stackSizeMb: 256 } });
  thread.on("exit", (code) => (process.exitCode = code));
}

/** Whether this is Node.js. */
function isNode() {
  return typeof document === "undefined" && typeof process === "object";
}

/**
 * A part of Node.js, whether this script is a module or not.
 * @template {"fs" | "tty" | "worker_threads"} Name
 * @param {Name} name
 * @returns {{fs: typeof import("fs"), tty: typeof import("tty"), worker_threads: typeof import("worker_threads")}[Name]}
 */
function nodeModule(name) {
  return (typeof require === "function" ? require : process.getBuiltinModule)(name);
}

/**
 * Standard input and output.
 * @returns {Host}
 */
function nodeHost() {
  const [fs, tty] = [nodeModule("fs"), nodeModule("tty")];
  const bufferSize = tty.isatty(1) ? 0 : 65536;
  let unwritten = "";
  let unread = Buffer.alloc(0);
  const flush = () => {
    let bytes = Buffer.from(unwritten);
    unwritten = "";
    while (bytes.length > 0) {
      bytes = bytes.subarray(transferBytes(() => fs.writeSync(1, bytes)));
    }
  };
  return {
    flush,
    writeLine(line) {
      unwritten += `${line}\n`;
      if (unwritten.length > bufferSize) flush();
    },
    readLine(question) {
      if (tty.isatty(0)) unwritten += question;
      flush();
      while (!unread.includes("\n")) {
        const chunk = Buffer.alloc(65536);
        const length = transferBytes(() => fs.readSync(0, chunk));
        unread = Buffer.concat([unread, length > 0 ? chunk.subarray(0, length) : Buffer.from("\n")]);
      }
      const end = unread.indexOf("\n");
      const line = unread.toString("utf8", 0, end);
      unread = unread.subarray(end + 1);
      return line.replace(/^\ufeff|\r$/g, "");
    },
    report(_, message) {
      flush();
      fs.writeSync(2, `${message}\n`);
      process.exitCode = 1;
    },
  };
}

/**
 * Reads or writes once the stream is ready. A closed pipe ends the program quietly.
 * @param {() => number} transfer
 */
function transferBytes(transfer) {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      const code = error instanceof Error && "code" in error && error.code;
      if (code === "EPIPE") process.exit(0);
      if (code === "EOF") return 0;
      if (code !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
    }
  }
}

/**
 * Output goes to the console, and into the page as text. Input comes from a dialog.
 * @returns {Host}
 */
function browserHost() {
  /** @type {Element | null | undefined} */
  let anchor = globalThis.document?.currentScript;
  let unwritten = "";
  /** @type {(className: string, text: string) => void} */
  const show = (className, textContent) => {
    if (typeof document === "undefined" || textContent === "") return;
    const element = Object.assign(document.createElement("pre"), { className, textContent });
    if (anchor && document.body.contains(anchor)) anchor.after(element);
    else document.body.append(element);
    anchor = element;
  };
  const flush = () => {
    show("virth-output", unwritten);
    unwritten = "";
  };
  return {
    flush,
    writeLine(line) {
      console.log(line);
      unwritten += `${line}\n`;
    },
    readLine: (question) => globalThis.prompt?.(question) ?? "",
    writeAfter(element) {
      flush();
      anchor = element;
    },
    report(error, message) {
      flush();
      show("virth-error", message);
      throw error;
    },
  };
}

/**
 * Sends output to where a block of the page stood.
 * @param {number} index
 */
export function beginBlock(index) {
  host.writeAfter?.(globalThis.document?.querySelectorAll("script[data-virth-block]")[index]);
}

/**
 * Writes values on a line, with a space between them.
 * @param {Value[]} values
 */
export function print(...values) {
  host.writeLine(values.map((value) => textOf(value)).join(" "));
}

/**
 * A line of input: the number that it spells, or else its text.
 * @param {Value} question
 */
export function input(question = "") {
  const line = host.readLine(textOf(question));
  const number = spelledNumber(line);
  return Number.isNaN(number) || /^ *-?0\d/.test(line) ? line : number;
}

/**
 * The number that text spells, or NaN.
 * @param {string} text
 */
function spelledNumber(text) {
  return /^ *-?((\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?|Infinity) *$/.test(text) ? Number(text) : NaN;
}

/**
 * How a value prints. A hole, and an array inside itself, print as nothing.
 * @param {Content} value
 * @param {Set<Value[]>} [entered]
 * @returns {string}
 */
function textOf(value, entered) {
  if (typeof value === "function") {
    return `<${value.arity ? "built-in " : ""}function ${nameOf(value)}>`;
  }
  if (!Array.isArray(value)) return String(value ?? "");
  if (entered?.has(value)) return "";
  entered = (entered ?? new Set()).add(value);
  const text = value.map((element) => textOf(element, entered)).join(",");
  entered.delete(value);
  return text;
}

/**
 * A function's name in the Virth program.
 * @param {Callable} callee
 */
function nameOf(callee) {
  return callee.name.split("$")[0];
}

/**
 * How a message names a value's type.
 * @param {Value} value
 */
function nounFor(value) {
  if (value === null) return "no value";
  if (Array.isArray(value)) return "a list";
  return typeof value === "boolean" ? "a truth value" : `a ${typeof value}`;
}

/**
 * The content of a variable, which must have been assigned.
 * @param {Content} content
 * @param {string} name
 */
export function defined(content, name) {
  if (content === undefined) throw new Error(`\`${name}\` is not defined`);
  return content;
}

/**
 * The first of these that has been assigned.
 * @param {Content[]} contents
 */
export function firstDefined(...contents) {
  return contents.find((content) => content !== undefined);
}

/**
 * Fails if the name of a new function is taken.
 * @param {Content} content
 * @param {string} name
 */
export function checkUndefined(content, name) {
  if (content !== undefined) throw new Error(`\`${name}\` is already defined`);
}

/**
 * The value for a constant, which must not have one yet.
 * @param {Value} value
 * @param {Content} content
 * @param {string} name
 */
export function onlyOnce(value, content, name) {
  if (content !== undefined) {
    throw new Error(`\`${name}\` is a constant, and cannot be assigned again`);
  }
  return value;
}

/**
 * Calls a value, which must be a function that takes so many arguments.
 * @param {Value} callee
 * @param {Value[]} values
 * @returns {Content}
 */
export function invoke(callee, ...values) {
  if (typeof callee !== "function") throw new Error(`cannot call ${nounFor(callee)}`);
  const [least, most] = callee.arity ?? [callee.length, callee.length];
  if (values.length < least || values.length > most) {
    throw new Error(`\`${nameOf(callee)}\` does not take ${values.length} argument(s)`);
  }
  return Reflect.apply(callee, undefined, values);
}

/**
 * What a call returned, which must be a value.
 * @param {Content} result
 */
export function returned(result) {
  if (result === undefined) throw new Error("the function returned no value");
  return result;
}

/**
 * A built-in function as a value, with the least and the most arguments that it takes.
 * @param {Callable} callee
 * @param {number} least
 * @param {number} most
 */
export function builtIn(callee, least, most) {
  return Object.assign(callee, { arity: [least, most] });
}

/**
 * A value that must be a number for the sake of an operator or a function.
 * @param {Value} value
 * @param {string} user
 */
function numberFor(value, user) {
  if (typeof value === "number") return value;
  throw new Error(`cannot apply \`${user}\` to ${nounFor(value)}${helpOnDigits(value)}`);
}

/**
 * A line for an error's end, if a value is text that only looks like a number.
 * @param {Value} value
 */
function helpOnDigits(value) {
  if (typeof value !== "string") return "";
  const culprit = value.match(/\P{ASCII}/u)?.[0];
  const plain = value
    .replace(/\p{Nd}/gu, "0")
    .replace(/[\uff0d\u2212\u30fc]/g, "-")
    .replace(/[\uff0e\u3002]/g, ".")
    .replace(/\u3000/g, " ");
  if (!culprit || Number.isNaN(spelledNumber(plain))) return "";
  const cause = `\`${value}\` is text, because \`${culprit}\` is not ASCII`;
  return `\nhelp: ${cause}: type numbers as in \`-1.5\``;
}

/**
 * The step of a loop, which must move the counter.
 * @param {Value} value
 */
export function loopStep(value) {
  const step = numberFor(value, "step");
  if (!step) throw new Error("a loop's step must not be 0");
  return step;
}

/**
 * Virth's `+`, which joins if either side is a string.
 * @type {(left: Value, right: Value) => number | string}
 */
export function plus(left, right) {
  if (typeof left === "string" || typeof right === "string") return textOf(left) + textOf(right);
  return numberFor(left, "+") + numberFor(right, "+");
}

/**
 * Virth's `-`.
 * @type {(left: Value, right: Value) => number}
 */
export function minus(left, right) {
  return numberFor(left, "-") - numberFor(right, "-");
}

/**
 * Virth's `-` before a value.
 * @param {Value} value
 */
export function negated(value) {
  return -numberFor(value, "-");
}

/**
 * Virth's `*`.
 * @type {(left: Value, right: Value) => number}
 */
export function times(left, right) {
  return numberFor(left, "*") * numberFor(right, "*");
}

/**
 * Virth's `/`.
 * @type {(left: Value, right: Value) => number}
 */
export function dividedBy(left, right) {
  return numberFor(left, "/") / numberFor(right, "/");
}

/**
 * Virth's `//`.
 * @type {(left: Value, right: Value) => number}
 */
export function quotientOf(left, right) {
  return Math.floor(numberFor(left, "//") / numberFor(right, "//"));
}

/**
 * Virth's `%`.
 * @type {(left: Value, right: Value) => number}
 */
export function remainderOf(left, right) {
  return numberFor(left, "%") % numberFor(right, "%");
}

/**
 * Virth's `<`.
 * @type {(left: Value, right: Value) => boolean}
 */
export function isLess(left, right) {
  return numberFor(left, "<") < numberFor(right, "<");
}

/**
 * Virth's `<=`.
 * @type {(left: Value, right: Value) => boolean}
 */
export function isAtMost(left, right) {
  return numberFor(left, "<=") <= numberFor(right, "<=");
}

/**
 * Virth's `>`.
 * @type {(left: Value, right: Value) => boolean}
 */
export function isGreater(left, right) {
  return numberFor(left, ">") > numberFor(right, ">");
}

/**
 * Virth's `>=`.
 * @type {(left: Value, right: Value) => boolean}
 */
export function isAtLeast(left, right) {
  return numberFor(left, ">=") >= numberFor(right, ">=");
}

/**
 * Virth's `==`, by which a string equals the number that it spells.
 * @type {(left: Value, right: Value) => boolean}
 */
export function isEqual(left, right) {
  if (typeof left === "string" && typeof right === "number") return spelledNumber(left) === right;
  if (typeof left === "number" && typeof right === "string") return left === spelledNumber(right);
  return left === right;
}

/**
 * Virth's `!=`.
 * @type {(left: Value, right: Value) => boolean}
 */
export function isUnequal(left, right) {
  return !isEqual(left, right);
}

/**
 * An element of an array, or a character of a string.
 * @type {(base: Value, index: Value) => Value}
 */
export function elementOf(base, index) {
  if (Array.isArray(base)) return base[checkedIndex(index, 0)] ?? null;
  if (typeof base === "string") return charactersOf(base)[checkedIndex(index, -Infinity)] ?? "";
  throw new Error(`cannot index ${nounFor(base)}`);
}

/**
 * Assigns an element of an array, which grows to hold it.
 * @type {(base: Value, index: Value, value: Value) => void}
 */
export function setElement(base, index, value) {
  if (!Array.isArray(base)) throw new Error(`cannot assign to an element of ${nounFor(base)}`);
  const position = checkedIndex(index, 0);
  if (position >= 2 ** 29) throw new Error("this array would pass the memory limit");
  base[position] = value;
}

/**
 * An index, which must be a whole number and not below the least.
 * @type {(index: Value, least: number) => number}
 */
function checkedIndex(index, least) {
  if (typeof index !== "number" || !Number.isInteger(index)) {
    const found = typeof index === "number" ? index : nounFor(index);
    throw new Error(`an index must be a whole number, not ${found}${helpOnDigits(index)}`);
  }
  if (index < least) throw new Error(`index ${index} is out of range`);
  return index;
}

/**
 * The string that was indexed last, so that a loop over it splits it once.
 * @type {{text: string, characters: string | string[]}}
 */
const lastSplit = { text: "", characters: "" };

/**
 * A string's characters, where JavaScript would count some as two.
 * @param {string} text
 */
function charactersOf(text) {
  if (text !== lastSplit.text) {
    lastSplit.text = text;
    lastSplit.characters = /[\ud800-\udfff]/.test(text) ? [...text] : text;
  }
  return lastSplit.characters;
}

/**
 * The length of an array or a string.
 * @param {Value} value
 */
export function len(value) {
  if (Array.isArray(value)) return value.length;
  if (typeof value === "string") return charactersOf(value).length;
  throw new Error(`cannot apply \`len\` to ${nounFor(value)}`);
}

/** A random number that is at least 0 and below 1. */
export function rnd() {
  return Math.random();
}

/**
 * The least or the greatest of some numbers, or of one array of them.
 * @type {(name: "min" | "max", values: Value[]) => number}
 */
function extremeOf(name, values) {
  const candidates = values.length === 1 && Array.isArray(values[0]) ? values[0] : values;
  if (candidates.length === 0) throw new Error(`cannot apply \`${name}\` to an empty list`);
  const numbers = Array.from(candidates, (value) => numberFor(value ?? null, name));
  return numbers.reduce((best, number) => Math[name](best, number));
}

/** @param {Value[]} values */
export function min(...values) {
  return extremeOf("min", values);
}

/** @param {Value[]} values */
export function max(...values) {
  return extremeOf("max", values);
}

/** @param {Value} value */
export function abs(value) {
  return Math.abs(numberFor(value, "abs"));
}

/** @param {Value} value */
export function floor(value) {
  return Math.floor(numberFor(value, "floor"));
}

/** @param {Value} value */
export function ceil(value) {
  return Math.ceil(numberFor(value, "ceil"));
}

/** @param {Value} value */
export function sqrt(value) {
  return Math.sqrt(numberFor(value, "sqrt"));
}

/** @param {Value} value */
export function sin(value) {
  return Math.sin(numberFor(value, "sin"));
}

/** @param {Value} value */
export function cos(value) {
  return Math.cos(numberFor(value, "cos"));
}

/** @param {Value} value */
export function tan(value) {
  return Math.tan(numberFor(value, "tan"));
}

/** @param {Value} value */
export function exp(value) {
  return Math.exp(numberFor(value, "exp"));
}

/** @param {Value} value */
export function log(value) {
  return Math.log(numberFor(value, "log"));
}
