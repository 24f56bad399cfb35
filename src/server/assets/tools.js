// The lexicon search and the trial box.

import { area, button, citation, control, latest, make } from "./page.js";

/**
 * @typedef {import("./page.js").Citation} Citation
 * @typedef {{entry: Citation, translations: Citation[], paradigm: string[]}} Entry
 * @typedef {{analyses: string | null, entries: Entry[], completions: string[]}} Found
 * @typedef {{isSound: boolean, diagnostics: {text: string, isError: boolean}[], cases: number, changed: number, changes: string[]}} Verdict
 */

const language = control("language", HTMLSelectElement);
const word = control("word", HTMLInputElement);

const search = latest("lookup", 120, (/** @type {Found} */ { analyses, entries, completions }) => {
  const offers = completions.map((completion) =>
    button(completion, () => {
      word.value = completion;
      word.focus();
      lookUp();
    }),
  );
  area("found").replaceChildren(make("div", "chips", ...offers), make("p", "", analyses ?? "Not in the lexicon."), ...entries.map(article));
});

/** @returns {void} */
export function lookUp() {
  const isEmpty = !word.value.trim();
  if (isEmpty) area("found").replaceChildren();
  search(isEmpty ? null : { language: language.value, word: word.value });
}

word.addEventListener("input", lookUp);
language.addEventListener("change", lookUp);

/** @param {Entry} found @param {number} number @param {Entry[]} all @returns {HTMLElement} */
function article({ entry, translations, paradigm }, number, all) {
  const isRepeated = all.slice(0, number).some((earlier) => earlier.paradigm.join() === paradigm.join());
  const rows = (isRepeated ? [] : paradigm).map((row) => row.split(": ")).map(([name, forms]) => make("tr", "", make("th", "", name), make("td", "", forms)));
  return make("article", "", citation(entry), ...translations.map(citation), make("table", "", ...rows));
}

/**
 * @param {(trial: string) => void} apply Gets the trial if it has no errors, and otherwise an empty one.
 * @returns {(direction: string, trial: string) => void}
 */
export function tryEntries(apply) {
  let sent = "";
  const check = latest("trial", 400, (/** @type {Verdict} */ { isSound, diagnostics, cases, changed, changes }) => {
    const summary = isSound ? `${changed} of ${cases} snapshots would change.` : "The trial is not in use until its errors are mended.";
    area("verdict").replaceChildren(
      make("h2", "", "Result"),
      ...diagnostics.map(({ text, isError }) => make("pre", isError ? "error" : "warning", text)),
      make("p", isSound && changed === 0 ? "good" : "", summary),
      ...changes.map(diff),
    );
    apply(isSound ? sent : "");
  });
  return (direction, trial) => {
    const isEmpty = !trial.trim();
    sent = trial;
    area("verdict").replaceChildren(make("h2", "", "Result"), make("p", "note", isEmpty ? "Mistakes and changed snapshots appear here." : "Checking…"));
    check(isEmpty ? null : { direction, trial });
    if (isEmpty) apply("");
  };
}

/** @param {string} change @returns {HTMLElement} */
function diff(change) {
  const lines = change.trimEnd().split("\n");
  return make("pre", "", ...lines.map((line) => make("span", line.startsWith("- ") ? "removed" : line.startsWith("+ ") ? "added" : "", line)));
}
