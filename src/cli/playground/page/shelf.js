// The choice of language and program, and the user's drafts, which the browser's storage keeps.
// Editing an example starts a new draft, so choosing another program never loses work.

import { byId } from "./dom.js";

/** @typedef {import("./server.js").Program} Program */

/** Each draft has a key of its own, so that tabs which edit different ones keep them all. */
const DRAFT = "draft:";
const CHOICE = "choice";
const BLANK = "blank:";

export class Shelf {
  #languages = byId("language", HTMLSelectElement);
  #programs = byId("example", HTMLSelectElement);
  #catalogue;
  #onChoose;
  /** @type {Map<string, Program>} */
  #drafts = new Map();
  /** A draft's key, an example's path, or `BLANK` and a language. */
  #choice = "";

  /**
   * @param {import("./server.js").Language[]} catalogue
   * @param {(program: Program) => void} onChoose
   */
  constructor(catalogue, onChoose) {
    this.#catalogue = catalogue;
    this.#onChoose = onChoose;
    this.#languages.append(...catalogue.map(({ title, name }) => new Option(title, name)));
    this.#languages.addEventListener("change", () => this.#onLanguage());
    this.#programs.addEventListener("change", () => this.#choose(this.#programs.value));
    for (const key of storedKeys()
      .filter((key) => key.startsWith(DRAFT))
      .sort()) {
      const draft = recall(key);
      if (this.#isDraft(draft)) this.#drafts.set(key, draft);
    }
    this.#choose(`${recall(CHOICE)}`);
  }

  get language() {
    return this.#languages.value;
  }

  /**
   * Saves an edit, and tells whether the browser took it. An emptied draft is dropped.
   * @param {Program} program
   */
  save(program) {
    if (program.source === "" && program.input === "") {
      if (this.#drafts.delete(this.#choice)) remember(this.#choice, undefined);
      this.#select(BLANK + program.language, program.language);
      return true;
    }
    const key = this.#drafts.has(this.#choice) ? this.#choice : DRAFT + Date.now();
    this.#drafts.set(key, program);
    this.#select(key, program.language);
    return remember(key, program);
  }

  /**
   * @param {any} value
   * @returns {value is Program}
   */
  #isDraft(value) {
    const hasTexts = ["source", "input"].every((name) => typeof value?.[name] === "string");
    return hasTexts && this.#catalogue.some(({ name }) => name === value.language);
  }

  /** The user's own text stays, and is now read as that language. An example gives way to another. */
  #onLanguage() {
    const language = this.language;
    const draft = this.#drafts.get(this.#choice);
    if (draft) this.save({ ...draft, language });
    const example = this.#choice.startsWith(BLANK) ? undefined : this.#examplesOf(language)[0];
    this.#choose(draft ? this.#choice : (example?.path ?? BLANK + language));
  }

  /** @param {string} language */
  #examplesOf(language) {
    return this.#catalogue.find(({ name }) => name === language)?.examples ?? [];
  }

  /** @param {string} choice What is not on the shelf stands for the first example. */
  #choose(choice) {
    /** @type {Map<string, Program>} */
    const all = new Map();
    for (const { name: language, examples } of this.#catalogue) {
      for (const { path, source, input } of examples) all.set(path, { language, source, input });
      all.set(BLANK + language, { language, source: "", input: "" });
    }
    const program = this.#drafts.get(choice) ?? all.get(choice);
    if (!program) {
      this.#choose([...all.keys()][0]);
      return;
    }
    this.#select(choice, program.language);
    this.#onChoose(program);
  }

  /**
   * @param {string} choice
   * @param {string} language
   */
  #select(choice, language) {
    this.#choice = choice;
    remember(CHOICE, choice);
    const examples = this.#examplesOf(language).map(({ title, path }) => new Option(title, path));
    const drafts = Array.from(this.#drafts, ([key, { source }], index) => {
      const firstWords = /\S.{0,39}/u.exec(source) ?? "";
      return new Option(`Draft ${index + 1}: ${firstWords}`, key);
    });
    const yours = document.createElement("optgroup");
    yours.label = "Your programs";
    yours.append(...drafts, new Option("New program", BLANK + language));
    this.#programs.replaceChildren(...examples, yours);
    this.#programs.value = choice;
    this.#languages.value = language;
  }
}

// A browser may refuse its storage, or have it full. The page works without.

function storedKeys() {
  try {
    return Object.keys(localStorage);
  } catch {
    return [];
  }
}

/**
 * @param {string} key
 * @returns {unknown}
 */
export function recall(key) {
  try {
    return JSON.parse(localStorage.getItem(key) ?? "null");
  } catch {
    return null;
  }
}

/**
 * Stores a value, or forgets the key if that is `undefined`. Tells whether it worked.
 * @param {string} key
 * @param {unknown} value
 */
export function remember(key, value) {
  try {
    if (value === undefined) localStorage.removeItem(key);
    else localStorage.setItem(key, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}
