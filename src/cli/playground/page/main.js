// Ties the page together: the buttons and keys, and the jobs that they start.

import { byId } from "./dom.js";
import { Editor } from "./editor.js";
import * as results from "./results.js";
import { fetchCatalogue, perform } from "./server.js";
import { Shelf, recall, remember } from "./shelf.js";

/** How long typing must pause before an open listing is made anew, in milliseconds. */
const PAUSE = 500;

setTheme(recall("theme"));

const input = byId("input", HTMLTextAreaElement);
const stopButton = byId("stop", HTMLButtonElement);
const welcome = byId("output").dataset.empty ?? "";
const editor = new Editor(onEdit);

/** @type {Map<"run" | "listing", AbortController>} The jobs under way, one of each kind at most. */
const jobs = new Map();
/** @type {Map<"ir" | "asm", string>} The program that each listing shows. */
const listed = new Map();
/** @type {results.Tab} */
let tab = "output";
let pauseTimer = 0;
let errorLine = 0;

results.showTab(tab);
const shelf = new Shelf(await fetchCatalogue(), (program) => {
  cancel("run");
  editor.load(program.language, program.source);
  input.value = program.input;
  results.clear(welcome);
  results.showStatus("");
  listLater(0);
});

results.connectTabs(open);
input.addEventListener("input", onEdit);
byId("run").addEventListener("click", () => run("run"));
byId("compare").addEventListener("click", () => run("compare"));
stopButton.addEventListener("click", stop);
byId("go-to-error").addEventListener("click", () => editor.goTo(errorLine));
byId("theme").addEventListener("click", toggleTheme);
document.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
    event.preventDefault();
    if (!event.repeat) run(event.shiftKey ? "compare" : "run");
  } else if (event.key === "Escape" && !event.isComposing) {
    stop();
  }
});

/** @returns {import("./server.js").Program} */
function currentProgram() {
  return { language: shelf.language, source: editor.text, input: input.value };
}

function onEdit() {
  const isSaved = shelf.save(currentProgram());
  if (!isSaved) results.showStatus("The browser cannot save this draft", "failed");
  else if (!jobs.has("run")) results.showStatus("");
  listLater(PAUSE);
}

/** @param {results.Tab} chosen */
function open(chosen) {
  tab = chosen;
  results.showTab(tab);
  list();
}

/** @param {"run" | "compare"} task */
async function run(task) {
  const program = currentProgram();
  open("output");
  editor.mark([], 0);
  results.clear("");
  results.showStatus(task === "run" ? "Running…" : "Comparing…", "busy");
  byId("results").scrollIntoView({ block: "nearest" });
  const ending = await start(
    "run",
    task,
    program,
    (text) => results.output.append(text),
    (svg) => results.output.appendPicture(svg),
  );
  if (!ending) return;
  results.showEnding(ending);
  errorLine = ending.errorLine ?? 0;
  // The error says all that a warning at its line would.
  const warnings = (ending.warnings ?? []).filter(({ line }) => line !== errorLine);
  results.showWarnings(warnings.map(({ report }) => report));
  // The line numbers are those of the text that ran.
  if (program.source === editor.text) {
    editor.mark(ending.comparison?.nativeLines ?? [], errorLine, ending.shares);
  }
  byId("results").scrollIntoView({ block: "nearest" });
}

/** @param {number} delay */
function listLater(delay) {
  clearTimeout(pauseTimer);
  pauseTimer = window.setTimeout(list, delay);
}

/** Brings the open listing up to date. */
async function list() {
  const [form, program] = [tab, currentProgram()];
  cancel("listing");
  if (form === "output" || listed.get(form) === JSON.stringify(program)) return;
  listed.delete(form);
  results.showListing(form, form === "asm" ? "Running the program…" : "");
  let text = "";
  const ending = await start("listing", form, program, (part) => (text += part));
  if (!ending) return;
  const placeholder = ending.wasStopped
    ? "Stopped."
    : "The JIT compiles loops and functions, and none ran.";
  results.showListing(form, placeholder, text, ending.error);
  if (text !== "" && !ending.wasStopped) listed.set(form, JSON.stringify(program));
}

/**
 * Starts a job in place of the last of its kind. Gives nothing if it is cancelled in its turn.
 * @param {"run" | "listing"} kind
 * @param {import("./server.js").Task} task
 * @param {import("./server.js").Program} program
 * @param {(text: string) => void} onOutput
 * @param {(svg: string) => void} [onPicture]
 */
async function start(kind, task, program, onOutput, onPicture) {
  cancel(kind);
  const controller = new AbortController();
  jobs.set(kind, controller);
  updateStopButton();
  const ending = await perform(task, program, controller.signal, onOutput, onPicture);
  if (jobs.get(kind) !== controller) return undefined;
  jobs.delete(kind);
  updateStopButton();
  return ending;
}

/** @param {"run" | "listing"} kind */
function cancel(kind) {
  jobs.get(kind)?.abort();
  jobs.delete(kind);
  updateStopButton();
}

function stop() {
  for (const controller of jobs.values()) controller.abort();
}

function updateStopButton() {
  // A disabled button would drop the keyboard's place.
  if (jobs.size === 0 && document.activeElement === stopButton) byId("run").focus();
  stopButton.disabled = jobs.size === 0;
}

/** @param {unknown} theme Anything but "light" or "dark" follows the system. */
function setTheme(theme) {
  document.documentElement.dataset.theme = `${theme}`;
}

/** Switches to the theme that the system does not have, or back to following the system. */
function toggleTheme() {
  const other = matchMedia("(prefers-color-scheme: dark)").matches ? "light" : "dark";
  const theme = document.documentElement.dataset.theme === other ? "system" : other;
  setTheme(theme);
  remember("theme", theme);
}
