// The results card: its tabs, the status, the output, an error, and the bars of a comparison.

import { byId, make } from "./dom.js";
import { Output } from "./output.js";

/** @typedef {"output" | "ir" | "asm"} Tab */
/** @type {Tab[]} */
const TABS = ["output", "ir", "asm"];

export const output = new Output();

/**
 * Makes the tabs work by pointer and by the arrow keys.
 * @param {(tab: Tab) => void} onOpen
 */
export function connectTabs(onOpen) {
  TABS.forEach((tab, index) => {
    const button = byId(`${tab}-tab`);
    button.addEventListener("click", () => onOpen(tab));
    button.addEventListener("keydown", (event) => {
      const target = { ArrowRight: index + 1, ArrowLeft: index - 1, Home: 0, End: -1 }[event.key];
      if (target === undefined) return;
      event.preventDefault();
      const next = TABS[(target + TABS.length) % TABS.length];
      byId(`${next}-tab`).focus();
      onOpen(next);
    });
  });
}

/** @param {Tab} chosen */
export function showTab(chosen) {
  for (const tab of TABS) {
    byId(`${tab}-tab`).setAttribute("aria-selected", `${tab === chosen}`);
    byId(`${tab}-tab`).tabIndex = tab === chosen ? 0 : -1;
    byId(`${tab}-panel`).hidden = tab !== chosen;
  }
}

/**
 * @param {string} text
 * @param {"" | "busy" | "failed"} [mood]
 */
export function showStatus(text, mood = "") {
  Object.assign(byId("status"), { textContent: text, title: text, className: mood });
}

/** @param {string} placeholder What the output says while it is empty. */
export function clear(placeholder) {
  output.clear(placeholder);
  byId("chart").hidden = byId("warnings").hidden = byId("failure").hidden = true;
}

/** @param {import("./server.js").Ending} ending */
export function showEnding({ error, errorLine, exitCode, milliseconds, comparison, wasStopped }) {
  byId("output").dataset.empty = "The program printed nothing.";
  output.followEnd();
  if (comparison) showComparison(comparison);
  if (error) {
    byId("failure").hidden = false;
    byId("error").replaceChildren(...error.split(/(?<=\n)/).map(errorLineOf));
    Object.assign(byId("go-to-error"), {
      hidden: !errorLine,
      textContent: `Go to line ${errorLine}`,
    });
    showStatus(errorLine ? `Error at line ${errorLine}` : "Error", "failed");
  } else if (wasStopped) {
    showStatus("Stopped");
  } else if (exitCode) {
    showStatus(`Exit code ${exitCode}`);
  } else {
    showStatus(milliseconds ? `Finished in ${duration(milliseconds)}` : "The tiers agree");
  }
}

/** @param {string[]} reports */
export function showWarnings(reports) {
  const lines = reports.flatMap((report) => `${report}\n`.split(/(?<=\n)/).map(errorLineOf));
  byId("warnings").replaceChildren(...lines);
  byId("warnings").hidden = reports.length === 0;
}

/**
 * A line of an error or a warning. The message and the advice may wrap, but not the source.
 * @param {string} line
 * @param {number} index
 */
function errorLineOf(line, index) {
  if (index === 0) return make("strong", "", [line]);
  return /^ *= /.test(line) ? make("span", "", [line]) : line;
}

/**
 * Shows a listing, in which a line that is not indented is a heading.
 * @param {"ir" | "asm"} form
 * @param {string} placeholder What it says if it is empty.
 * @param {string} [text]
 * @param {string | null} [error]
 */
export function showListing(form, placeholder, text = "", error) {
  const listing = byId(form);
  listing.dataset.empty = placeholder;
  listing.replaceChildren();
  text.split(/^(\S.*)$/m).forEach((part, index) => {
    if (part) listing.append(index % 2 === 1 ? make("span", "heading", [part]) : part);
  });
  if (error) listing.append(make("span", "failed", [error]));
}

/** @param {import("./server.js").Comparison} comparison */
function showComparison({ interpreter, jit, compiling, nativeLines }) {
  const longest = Math.max(interpreter, jit);
  byId("interpreter-bar").style.width = `${(100 * interpreter) / longest}%`;
  byId("jit-bar").style.width = `${(100 * jit) / longest}%`;
  byId("compiling-bar").style.width = `${(100 * compiling) / jit}%`;
  byId("interpreter-time").textContent = duration(interpreter);
  byId("jit-time").textContent = duration(jit);
  const ratio = (longest / Math.min(interpreter, jit)).toFixed(1);
  const verdict =
    ratio === "1.0"
      ? "The JIT is as fast"
      : `The JIT is ${ratio}× ${jit < interpreter ? "faster" : "slower"}`;
  const hasCompiled = nativeLines.length > 0;
  byId("verdict").textContent = hasCompiled ? verdict : "Nothing was compiled";
  byId("remark").textContent = hasCompiled
    ? `Its time includes ${duration(compiling)} of compiling (striped).`
    : "The JIT waits for a loop or a function that runs many times.";
  byId("chart").hidden = false;
}

/** @param {number} milliseconds */
function duration(milliseconds) {
  if (milliseconds >= 1000) return `${(milliseconds / 1000).toFixed(2)} s`;
  return `${milliseconds.toFixed(milliseconds < 1 ? 2 : milliseconds < 100 ? 1 : 0)} ms`;
}
