// The editor: a plain text area, so that selection, undo and input methods are the browser's own.
// Its letters are clear. Behind it, the lines in view are drawn with numbers, colours and marks.

import { byId, make } from "./dom.js";
import { fetchColours } from "./server.js";

/** A longer text is not coloured, since it would be sent at every key. */
const LONGEST_COLOURED = 200_000;
const INDENT = "    ";

export class Editor {
  #frame = byId("editor");
  #lines = byId("lines");
  #area = byId("source", HTMLTextAreaElement);
  #language = "";
  #text = "";
  /** @type {import("./server.js").Colour[]} */
  #colours = [];
  /** The offset at which each line starts. */
  #starts = [0];
  /** @type {Set<number>} */
  #nativeLines = new Set();
  /** @type {Map<number, number>} The percent of the time that each line took. */
  #shares = new Map();
  #failedLine = 0;
  #isFetchingColours = false;
  /** Tab indents once the user works in the editor. Until then, and after Esc, it moves on. */
  #takesTab = false;

  /** @param {() => void} onEdit */
  constructor(onEdit) {
    const area = this.#area;
    area.addEventListener("input", () => {
      this.#takesTab = true;
      this.#shiftColours();
      this.#refresh();
      onEdit();
    });
    area.addEventListener("keydown", (event) => this.#onKey(event));
    area.addEventListener("pointerdown", () => (this.#takesTab = true));
    area.addEventListener("blur", () => (this.#takesTab = false));
    area.addEventListener("scroll", () => this.#draw());
    new ResizeObserver(() => this.#draw()).observe(area);
  }

  get text() {
    return this.#area.value;
  }

  /**
   * @param {string} language
   * @param {string} text
   */
  load(language, text) {
    this.#language = language;
    this.#colours = [];
    if (text !== this.text) {
      this.#area.value = text;
      this.#area.setSelectionRange(0, 0);
      this.#area.scrollTo(0, 0);
    }
    this.#refresh();
  }

  /**
   * Marks lines until the next edit, and brings a failed line into view.
   * @param {number[]} nativeLines
   * @param {number} failedLine 0 for none.
   * @param {[line: number, percent: number][]} [shares]
   */
  mark(nativeLines, failedLine, shares = []) {
    this.#shares = new Map(shares);
    this.#nativeLines = new Set(nativeLines);
    this.#failedLine = failedLine;
    byId("legend").hidden = nativeLines.length === 0;
    byId("share-legend").hidden = shares.length === 0;
    if (failedLine) this.#reveal(failedLine);
    this.#draw();
  }

  /** @param {number} line */
  goTo(line) {
    const offset = this.#starts[line - 1] ?? this.#text.length;
    this.#area.setSelectionRange(offset, offset);
    this.#area.focus();
    this.#reveal(line);
  }

  get #lineHeight() {
    return parseFloat(getComputedStyle(this.#area).lineHeight);
  }

  /** @param {number} line */
  #reveal(line) {
    const { scrollTop, clientHeight } = this.#area;
    const top = (line - 1) * this.#lineHeight;
    if (top < scrollTop || top + 2 * this.#lineHeight > scrollTop + clientHeight) {
      this.#area.scrollTop = top - clientHeight / 2;
    }
  }

  #refresh() {
    this.#text = this.text;
    this.#starts = [0, ...Array.from(this.#text.matchAll(/\n/g), (end) => end.index + 1)];
    this.#frame.style.setProperty("--digits", `${Math.max(2, `${this.#starts.length}`.length)}`);
    this.mark([], 0);
    this.#fetchColours();
  }

  /** Keeps one request under way, until the colours are those of the present text. */
  async #fetchColours() {
    if (this.#isFetchingColours) return;
    this.#isFetchingColours = true;
    let language, text, colours;
    do {
      [language, text] = [this.#language, this.#text];
      colours = text.length > LONGEST_COLOURED ? [] : await fetchColours(language, text);
    } while (language !== this.#language || text !== this.#text);
    this.#isFetchingColours = false;
    this.#colours = colours;
    this.#draw();
  }

  /** Moves the colours along with an edit, so that they do not flicker until new ones come. */
  #shiftColours() {
    const [before, after] = [this.#text, this.text];
    let place = 0;
    while (place < before.length && before[place] === after[place]) place += 1;
    /** @param {number} offset */
    const moved = (offset) =>
      offset < place ? offset : Math.max(place, offset + after.length - before.length);
    this.#colours = this.#colours.map(([start, end, name]) => [moved(start), moved(end), name]);
  }

  #draw() {
    const { scrollTop, scrollLeft, clientHeight } = this.#area;
    const height = this.#lineHeight;
    const first = Math.max(0, Math.floor(scrollTop / height) - 1);
    const count = Math.min(this.#starts.length - first, Math.ceil(clientHeight / height) + 2);
    this.#lines.replaceChildren(
      ...Array.from({ length: count }, (_, at) => this.#line(first + at + 1)),
    );
    this.#lines.style.setProperty("--shift-y", `${first * height - scrollTop}px`);
    this.#lines.style.setProperty("--shift-x", `${-scrollLeft}px`);
  }

  /** @param {number} number */
  #line(number) {
    const text = this.#text;
    const lineEnd = (this.#starts[number] ?? text.length + 1) - 1;
    let done = this.#starts[number - 1];
    const parts = [];
    for (const [start, end, name] of this.#colours) {
      if (start >= lineEnd) break;
      if (end <= done) continue;
      const [from, to] = [Math.max(start, done), Math.min(end, lineEnd)];
      parts.push(text.slice(done, from), make("span", name, [text.slice(from, to)]));
      done = to;
    }
    parts.push(text.slice(done, lineEnd));
    const line = make("div", "line", [make("div", "", parts)]);
    line.dataset.number = `${number}`;
    line.classList.toggle("native", this.#nativeLines.has(number));
    line.classList.toggle("failed", number === this.#failedLine);
    const share = this.#shares.get(number);
    if (share !== undefined) {
      line.classList.add("hot");
      line.dataset.share = `${Math.max(1, Math.round(share))}%`;
      line.style.setProperty("--share", `${share / 100}`);
    }
    return line;
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing) return;
    const { selectionStart, selectionEnd } = this.#area;
    const lineStart = this.#text.slice(0, selectionStart).lastIndexOf("\n") + 1;
    if (event.key === "Escape") {
      this.#takesTab = false;
    } else if (event.key === "Enter") {
      const indentation = /^[ \t]+/.exec(this.#text.slice(lineStart, selectionStart));
      if (!indentation) return;
      event.preventDefault();
      this.#type(`\n${indentation[0]}`);
    } else if (event.key === "Tab" && this.#takesTab) {
      event.preventDefault();
      if (selectionStart === selectionEnd && !event.shiftKey) this.#type(INDENT);
      else this.#indentLines(lineStart, event.shiftKey);
    }
  }

  /**
   * @param {number} start Where the first selected line starts.
   * @param {boolean} isOutward
   */
  #indentLines(start, isOutward) {
    const { selectionStart, selectionEnd } = this.#area;
    const end = `${this.#text}\n`.indexOf("\n", Math.max(selectionStart, selectionEnd - 1));
    const lines = this.#text.slice(start, end);
    const changed = isOutward
      ? lines.replace(/^( {1,4}|\t)/gm, "")
      : lines.replace(/^(?=.)/gm, INDENT);
    if (changed === lines) return;
    this.#area.setSelectionRange(start, end);
    this.#type(changed);
    if (selectionStart < selectionEnd) this.#area.setSelectionRange(start, start + changed.length);
  }

  /** @param {string} text */
  #type(text) {
    // No newer call keeps the browser's undo history.
    document.execCommand("insertText", false, text);
  }
}
