// The program's output. A loop can print half a million lines in a moment, and laying them all out
// would stall the page. So the text is kept in blocks, and the browser skips those out of view.

import { byId, make } from "./dom.js";

const LINES_IN_A_BLOCK = 500;

export class Output {
  #element = byId("output");
  /** @type {HTMLElement | undefined} The block that takes more text. */
  #block;
  #lineCount = 0;
  #isScrollDue = false;

  /** @param {string} placeholder What the output says while it is empty. */
  clear(placeholder) {
    this.#element.replaceChildren();
    this.#element.dataset.empty = placeholder;
    this.#block = undefined;
  }

  /**
   * Adds text, and follows the end unless the user has scrolled away.
   * @param {string} text
   */
  append(text) {
    this.followEnd();
    let [start, end] = [0, 0];
    while (start < text.length) {
      const block = this.#block ?? this.#startBlock();
      for (; end < text.length && this.#lineCount < LINES_IN_A_BLOCK; end += 1) {
        if (text[end] === "\n") this.#lineCount += 1;
      }
      block.append(text.slice(start, end));
      start = end;
      if (this.#lineCount === LINES_IN_A_BLOCK) {
        block.style.contentVisibility = "auto";
        block.style.height = `${LINES_IN_A_BLOCK}lh`;
        this.#block = undefined;
      }
    }
  }

  /**
   * Adds a picture. As an image, its markup can neither run a script nor reach the page.
   * @param {string} svg
   */
  appendPicture(svg) {
    this.followEnd();
    const [, width, height] = /width="([\d.]+)" height="([\d.]+)"/.exec(svg) ?? [];
    const picture = new Image(Number(width), Number(height));
    picture.src = `data:image/svg+xml,${encodeURIComponent(svg)}`;
    picture.alt = "A picture that the program has drawn";
    this.#element.append(picture);
    this.#block = undefined;
  }

  #startBlock() {
    this.#lineCount = 0;
    this.#block = make("span", "block", []);
    return this.#element.appendChild(this.#block);
  }

  /** Keeps the end in view through a change that is about to be made, if it is in view now. */
  followEnd() {
    // Once a frame is enough, and measuring makes the browser lay the text out.
    if (this.#isScrollDue) return;
    this.#isScrollDue = true;
    const { scrollTop, clientHeight, scrollHeight } = this.#element;
    const isAtEnd = scrollTop + clientHeight >= scrollHeight - 20;
    requestAnimationFrame(() => {
      this.#isScrollDue = false;
      if (isAtEnd) this.#element.scrollTop = this.#element.scrollHeight;
    });
  }
}
