// What every part of the page needs. Text only ever enters the page as text nodes.

/** @typedef {{text: string, place: string}} Citation */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} classes
 * @param {...(Node | string)} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, classes, ...children) {
  const element = document.createElement(tag);
  if (classes) element.className = classes;
  element.append(...children);
  return element;
}

/**
 * @template {HTMLElement} Kind
 * @param {string} id
 * @param {new () => Kind} kind
 * @returns {Kind}
 */
export function control(id, kind) {
  const element = document.getElementById(id);
  if (!(element instanceof kind)) throw new Error(`the page has no ${id}`);
  return element;
}

/** @param {string} id @returns {HTMLElement} */
export const area = (id) => control(id, HTMLElement);

/** @param {string} label @param {() => void} action @returns {HTMLButtonElement} */
export function button(label, action) {
  const element = make("button", "", label);
  element.addEventListener("click", action);
  return element;
}

/** @param {Citation} cited @returns {HTMLElement} */
export const citation = ({ text, place }) => make("div", "citation", make("code", "", text), make("span", "place", place));

/** @param {string} id @param {string | null} message @returns {void} */
export function showError(id, message) {
  area(id).hidden = !message;
  area(id).textContent = message;
}

/**
 * A route of which only the latest request counts. Each waits a little, since typing makes many.
 * @template Answer
 * @param {string} route
 * @param {number} delay
 * @param {(answer: Answer) => void} show
 * @returns {(fields: object | null) => void} Given null, it only drops the request in hand.
 */
export function latest(route, delay, show) {
  let controller = new AbortController();
  return (fields) => {
    controller.abort();
    controller = new AbortController();
    const { signal } = controller;
    if (!fields) return;
    setTimeout(async () => {
      try {
        const headers = { "Content-Type": "application/json" };
        const response = await fetch(`workbench/${route}`, { method: "POST", headers, body: JSON.stringify(fields), signal });
        const answer = await response.json();
        showError("error", response.ok ? null : answer.error);
        if (response.ok) show(answer);
      } catch (error) {
        if (!signal.aborted) showError("error", `The server did not answer: ${error}`);
      }
    }, delay);
  };
}
