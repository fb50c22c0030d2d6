// The requests to the server. The types mirror `protocol.rs` and `catalogue.rs`.

/** @typedef {{path: string, title: string, source: string, input: string}} Example */
/** @typedef {{name: string, title: string, examples: Example[]}} Language */
/** @typedef {{language: string, source: string, input: string}} Program */
/** @typedef {"run" | "compare" | "ir" | "asm"} Task */
/** @typedef {[start: number, end: number, className: string]} Colour */
/**
 * @typedef {object} Comparison The times are in milliseconds.
 * @property {number} interpreter
 * @property {number} jit
 * @property {number} compiling
 * @property {number[]} nativeLines
 */
/**
 * @typedef {object} Ending
 * @property {string | null} [error]
 * @property {number | null} [errorLine]
 * @property {number} [exitCode]
 * @property {number | null} [milliseconds]
 * @property {Comparison | null} [comparison]
 * @property {{report: string, line: number | null}[]} [warnings]
 * @property {[line: number, percent: number][]} [shares]
 * @property {boolean} [wasStopped]
 */

/** The server's own reason for refusing a request. */
class Refusal extends Error {}

/**
 * @param {string} path
 * @param {object} [message]
 * @param {AbortSignal} [signal]
 */
async function ask(path, message, signal) {
  const options = message && { method: "POST", body: JSON.stringify(message, wellFormed), signal };
  // The page's own query holds the token.
  const response = await fetch(path + location.search, options);
  if (!response.ok) throw new Refusal((await response.text()).trim() || response.statusText);
  return response;
}

/**
 * Replaces half of a surrogate pair, which UTF-8 cannot hold.
 * @param {string} _key
 * @param {unknown} value
 */
function wellFormed(_key, value) {
  return typeof value === "string" ? value.replace(/\p{Surrogate}/gu, "\ufffd") : value;
}

/** @returns {Promise<Language[]>} */
export async function fetchCatalogue() {
  return (await ask("/catalogue")).json();
}

/**
 * The colours of a text, or none if the server cannot give them.
 * @param {string} language
 * @param {string} source
 * @returns {Promise<Colour[]>}
 */
export function fetchColours(language, source) {
  return ask("/colours", { language, source })
    .then((response) => response.json())
    .catch(() => []);
}

/**
 * Has the server do a task. Aborting `signal` hangs up, and the server then kills the program.
 * @param {Task} task
 * @param {Program} program
 * @param {AbortSignal} signal
 * @param {(text: string) => void} onOutput
 * @param {(svg: string) => void} [onPicture]
 * @returns {Promise<Ending>}
 */
export async function perform(task, program, signal, onOutput, onPicture) {
  try {
    for await (const line of linesOf(await ask("/run", { task, ...program }, signal))) {
      /** @type {{output: string} | {picture: string} | {end: Ending}} */
      const event = JSON.parse(line);
      signal.throwIfAborted();
      if ("end" in event) return event.end;
      if ("picture" in event) onPicture?.(event.picture);
      else onOutput(event.output);
    }
  } catch (error) {
    if (signal.aborted) return { wasStopped: true };
    if (error instanceof Refusal) return { error: error.message };
  }
  return {
    error: "The server does not answer. Start `dvr --playground` again, and open its address.",
  };
}

/** @param {Response} response */
async function* linesOf(response) {
  const reader = response.body?.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = "";
  for (let part = await reader?.read(); part && !part.done; part = await reader?.read()) {
    const lines = (unfinished + part.value).split("\n");
    unfinished = lines.pop() ?? "";
    yield* lines;
  }
}
