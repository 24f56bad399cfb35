// The translation with its alignments, what became of each sentence, and the questions about it.

import { area, button, citation, make } from "./page.js";

/**
 * @typedef {{start: number, end: number}} Span In bytes of UTF-8.
 * @typedef {{span: Span, token: number | null, isUnknown: boolean, isSeam: boolean}} Word
 * @typedef {object} Part
 * @property {Span} span
 * @property {Span[]} tokens
 * @property {Word[]} words
 * @property {(import("./page.js").Citation & {tokens: number[]})[]} entries
 * @property {boolean} isComplete
 * @property {boolean} isParsed
 * @property {string} readings
 * @property {string} covered
 * @property {string | null} limit
 * @typedef {{sentence: string, prompt: string, chosen: number, answers: {paraphrase: string, translation: string}[]}} Question
 * @typedef {object} Inspection
 * @property {string} source
 * @property {string} translation
 * @property {Part[]} parts
 * @property {Question[]} questions
 * @property {import("./pictures.js").Pictures | null} pictures
 * @typedef {{span: Span, part: Part, token: number | null, element: HTMLElement}} Shown
 */

const HINT = "Point at a word, or tab to it, to see its counterparts and its entry.";

/** @param {string} text @returns {(start: number, end?: number) => string} */
function slicer(text) {
  const bytes = new TextEncoder().encode(text);
  return (start, end) => new TextDecoder().decode(bytes.subarray(start, end));
}

/** @param {Inspection} result @returns {void} */
export function showWords({ source, translation, parts }) {
  /** @type {Shown[]} */
  const tokens = parts.flatMap((part) => part.tokens.map((span, token) => ({ span, part, token, element: make("span", "word") })));
  /** @type {Shown[]} */
  const words = parts.flatMap((part) =>
    part.words.map(({ span, token, isUnknown, isSeam }) => {
      const element = make("span", "word");
      element.classList.toggle("partial", !part.isComplete && !isUnknown);
      element.classList.toggle("unknown", isUnknown);
      element.classList.toggle("seam", isSeam);
      return { span, part, token, element };
    }),
  );
  const all = [...tokens, ...words];
  for (const shown of all) {
    shown.element.tabIndex = 0;
    for (const event of ["mouseenter", "focus"]) shown.element.addEventListener(event, () => light(shown, all));
  }
  layOut("source", source, tokens);
  layOut("translation", translation, words);
  area("entries").replaceChildren(make("span", "note", parts.length > 0 ? HINT : ""));
}

/** @param {string} id @param {string} text @param {Shown[]} words @returns {void} */
function layOut(id, text, words) {
  const slice = slicer(text);
  let done = 0;
  area(id).replaceChildren();
  for (const { span, element } of words.toSorted((one, other) => one.span.start - other.span.start)) {
    element.textContent = slice(span.start, span.end);
    area(id).append(slice(done, span.start), element);
    done = span.end;
  }
  area(id).append(slice(done));
}

/** @param {Shown} pointed @param {Shown[]} all @returns {void} */
function light(pointed, all) {
  const { part, token } = pointed;
  const entries = part.entries.filter(({ tokens }) => token !== null && tokens.includes(token));
  const linked = new Set([token, ...entries.flatMap(({ tokens }) => tokens)]);
  for (const shown of all) {
    shown.element.classList.toggle("lit", shown === pointed || (shown.part === part && token !== null && linked.has(shown.token)));
  }
  let reason = "No bilingual entry was needed: the grammars handle this word.";
  if (part.words.some((word) => word.isUnknown && word.token === token)) reason = "This word has no entry, so it was copied.";
  area("entries").replaceChildren(...(entries.length > 0 ? entries.map(citation) : [make("span", "note", reason)]));
}

/** @param {Part} part @returns {string} */
function describe({ isComplete, isParsed, words, readings, covered, limit }) {
  const bound = limit ? ` The ${limit} budget ran out, so counts are lower bounds.` : "";
  if (!isParsed) return `No parse spans it, so it was translated in fragments.${bound}`;
  if (words.some(({ isUnknown }) => isUnknown)) return `A word has no entry.${bound}`;
  if (!isComplete) return `No one derivation uses up the target bag.${bound}`;
  if (readings === "1") return `It has one reading.${bound}`;
  if (readings === covered) return `It has ${readings} readings, and the translation keeps the ambiguity.${bound}`;
  return `It has ${readings} readings, and the translation expresses ${covered} of them.${bound}`;
}

/** @param {Inspection} result @param {number} shown @param {(shown: number) => void} choose @returns {void} */
export function showStatus({ source, parts }, shown, choose) {
  const slice = slicer(source);
  const hadFocus = area("status").contains(document.activeElement);
  const rows = parts.map((part, number) => {
    const badge = part.isComplete ? make("span", "badge good", "complete") : make("span", "badge warning", "partial");
    const sentence = button(slice(part.span.start, part.span.end), () => choose(number));
    sentence.ariaPressed = String(number === shown);
    sentence.title = "Draw this sentence below";
    return make("div", "row", badge, ...(parts.length > 1 ? [sentence] : []), make("span", "", describe(part)));
  });
  area("status").replaceChildren(...rows);
  if (hadFocus) rows[shown]?.querySelector("button")?.focus();
}

/** @param {Question[]} questions @param {(answers: number[]) => void} answer @returns {void} */
export function showQuestions(questions, answer) {
  const focused = area("questions").contains(document.activeElement) ? document.activeElement?.id : undefined;
  const groups = questions.map(({ sentence, prompt, chosen, answers }, number) => {
    const options = answers.map(({ paraphrase, translation }, option) => {
      const radio = make("input", "");
      Object.assign(radio, { type: "radio", name: `question-${number}`, id: `answer-${number}-${option}`, checked: option === chosen });
      radio.addEventListener("change", () => answer([...questions.slice(0, number).map((earlier) => earlier.chosen), option]));
      return make("label", "", radio, make("span", "", paraphrase), make("span", "", translation));
    });
    return make("fieldset", "card", make("legend", "", `${sentence} — ${prompt}`), ...options);
  });
  area("questions").replaceChildren(...groups);
  if (focused) document.getElementById(focused)?.focus();
}
