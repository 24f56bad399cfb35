// Joins the controls to the server, and follows its reloads.

import { area, button, control, latest, showError } from "./page.js";
import { showPictures } from "./pictures.js";
import { showQuestions, showStatus, showWords } from "./sentences.js";
import { lookUp, tryEntries } from "./tools.js";

/** @typedef {{code: string, names: string[], pair: string, examples: string[]}} Direction */

const POLL_MILLISECONDS = 1000;
const direction = control("direction", HTMLSelectElement);
const language = control("language", HTMLSelectElement);
const text = control("text", HTMLTextAreaElement);
const trialText = control("trial-text", HTMLTextAreaElement);
const formal = control("formal", HTMLInputElement);

const state = {
  /** @type {Direction[]} */
  directions: [],
  /** @type {number[]} */
  answers: [],
  shown: 0,
  /** The trial in force, which has no errors. */
  trial: "",
  translation: "",
  reloads: -1,
};

const inspect = latest("inspect", 120, (/** @type {import("./sentences.js").Inspection} */ result) => {
  state.translation = result.translation;
  area("trial-badge").hidden = !state.trial;
  showWords(result);
  showStatus(result, state.shown, (shown) => {
    state.shown = shown;
    translate();
  });
  showQuestions(result.questions, (answers) => {
    state.answers = answers;
    translate();
  });
  showPictures(result.pictures);
});

/** @returns {void} */
function translate() {
  const { answers, shown, trial } = state;
  inspect({ direction: direction.value, text: text.value, formal: formal.checked, answers, shown, trial });
}

/** @returns {void} */
function startAfresh() {
  state.answers = [];
  state.shown = 0;
  translate();
}

const runTrial = tryEntries((trial) => {
  state.trial = trial;
  startAfresh();
});

/** @param {string} sentence @returns {void} */
function setText(sentence) {
  text.value = sentence;
  startAfresh();
}

/** @returns {Direction | undefined} */
const chosen = () => state.directions.find(({ code }) => code === direction.value);

/** @returns {void} */
function showDirection() {
  const current = chosen();
  if (!current) return;
  const [source, target] = current.code.split("-");
  const [left, right] = current.pair.split("-");
  [area("source-name").textContent, area("target-name").textContent] = current.names;
  [text.lang, area("source").lang, area("translation").lang, language.value] = [source, source, target, source];
  area("examples").replaceChildren(...current.examples.map((example) => button(example, () => setText(example))));
  trialText.placeholder = `${left}: WORD noun.\n${right}: WORD noun.\nWORD <-> WORD.`;
  area("trial-help").textContent =
    `A word starts with its language, as in “${left}:”. Any other line is an entry, with ${left} on the left and ` +
    `${right} on the right. Nothing is saved.`;
  state.trial = "";
  runTrial(direction.value, trialText.value);
  lookUp();
}

/** @param {Direction[]} directions @returns {void} */
function showDirections(directions) {
  const isFirst = state.directions.length === 0;
  const direct = directions.findLast(({ code, pair }) => code === pair.split("-").toReversed().join("-"));
  const wanted = direction.value || new URLSearchParams(location.search).get("direction") || direct?.code;
  state.directions = directions;
  direction.replaceChildren(...directions.map(({ code, names }) => new Option(names.join(" → "), code, false, code === wanted)));
  const languages = new Map(directions.map(({ code, names }) => [code.split("-")[0], names[0]]));
  language.replaceChildren(...[...languages].map(([code, name]) => new Option(name, code)));
  if (isFirst && !text.value) text.value = chosen()?.examples[0] ?? "";
  showDirection();
}

/** @returns {Promise<void>} */
async function poll() {
  try {
    /** @type {{reloads: number, error: string | null, directions: Direction[]}} */
    const { reloads, error, directions } = await (await fetch("workbench/status")).json();
    if (reloads !== state.reloads) {
      showError("data-error", error && `The last good data is still in use, because ${error}`);
      showDirections(directions);
    }
    state.reloads = reloads;
  } catch {
    showError("data-error", "The server has stopped. This page will go on when it is back.");
    state.reloads = -1;
  }
  setTimeout(poll, POLL_MILLISECONDS);
}

const tabs = [...area("tabs").querySelectorAll("button")];

/** @param {HTMLButtonElement} selected @returns {void} */
function selectTab(selected) {
  for (const tab of tabs) {
    tab.ariaSelected = String(tab === selected);
    tab.tabIndex = tab === selected ? 0 : -1;
    area(tab.getAttribute("aria-controls") ?? "").hidden = tab !== selected;
  }
}

tabs.forEach((tab, number) => {
  tab.addEventListener("click", () => selectTab(tab));
  tab.addEventListener("keydown", ({ key }) => {
    const step = Number(key === "ArrowRight") - Number(key === "ArrowLeft");
    const next = tabs[(number + step + tabs.length) % tabs.length];
    selectTab(next);
    next.focus();
  });
});
text.addEventListener("input", startAfresh);
formal.addEventListener("change", translate);
trialText.addEventListener("input", () => runTrial(direction.value, trialText.value));
direction.addEventListener("change", () => {
  if (state.directions.some(({ examples }) => examples.includes(text.value))) text.value = chosen()?.examples[0] ?? "";
  showDirection();
});
area("swap").addEventListener("click", () => {
  direction.value = direction.value.split("-").toReversed().join("-");
  text.value = state.translation;
  showDirection();
});
selectTab(tabs[0]);
await poll();
