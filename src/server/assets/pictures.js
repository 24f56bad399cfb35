// Derivations as trees, packed bags as boxes of alternatives, and signs as attribute-value matrices.

import { area, button, control, make } from "./page.js";

/**
 * @typedef {{words: string, category: string, source: string, depth: number}} Phrase A derivation lists them from the top.
 * @typedef {{root: number, nodes: {isChoice: boolean, terms: string[], children: number[]}[]}} Bag
 * @typedef {{parse: Phrase[], generation: Phrase[], sourceBags: (Bag | null)[], targetBags: (Bag | null)[]}} Pictures
 */

/** @param {Pictures | null} pictures @returns {void} */
export function showPictures(pictures) {
  if (!pictures) {
    for (const id of ["derivations", "bags"]) area(id).replaceChildren(make("div", "note", "Type a sentence to see it drawn."));
    return;
  }
  area("derivations").replaceChildren(
    figure("Cheapest parse", [tree(pictures.parse, "No parse spans the sentence. Its fragments are under Packed bags.")]),
    figure("Generation", [tree(pictures.generation, "No derivation uses up the target bag.")]),
  );
  area("bags").replaceChildren(figure("Source bag", pictures.sourceBags.map(bag)), figure("Target bag", pictures.targetBags.map(bag)));
}

/** @param {string} title @param {HTMLElement[]} content @returns {HTMLElement} */
const figure = (title, content) => make("div", "", make("h2", "", title), make("div", "picture", ...content));

/** @param {Phrase[]} phrases @param {string} otherwise @returns {HTMLElement} */
function tree(phrases, otherwise) {
  if (phrases.length === 0) return make("p", "note", otherwise);
  const lists = [make("ul", "tree")];
  inflect(phrases);
  phrases.forEach((phrase, number) => {
    const sign = button(phrase.category === "none" ? "root" : outline(phrase.category), () => openSign(phrase));
    const isLeaf = (phrases[number + 1]?.depth ?? 0) <= phrase.depth;
    const rule = phrase.source.split(" ")[0];
    if (!isLeaf && rule !== "application") sign.append(make("small", "", rule));
    sign.title = "Open this sign";
    const below = isLeaf ? make("b", "", phrase.words) : make("ul", "");
    lists[phrase.depth].append(make("li", "", sign, below));
    if (below instanceof HTMLUListElement) lists[phrase.depth + 1] = below;
  });
  return lists[0];
}

/**
 * The generator settles a word's form last, so each phrase takes its words from the one above.
 * @param {Phrase[]} phrases
 * @returns {void}
 */
function inflect(phrases) {
  /** @type {string[][]} */
  const left = [];
  for (const phrase of phrases) {
    const count = phrase.words.split(" ").length;
    const words = left[phrase.depth - 1]?.splice(0, count);
    if (words?.length === count) phrase.words = words.join(" ");
    left[phrase.depth] = phrase.words.split(" ");
  }
}

/** @param {string} category @returns {string} The category without its features. */
function outline(category) {
  const shorter = category.replace(/\[[^[\]]*\]/g, "");
  return shorter === category ? category.replace(/^\((.*)\)$/, "$1").replaceAll(" ", "") : outline(shorter);
}

/** @param {Phrase} phrase @returns {void} */
function openSign({ words, category, source }) {
  const tokens = category.match(/"[^"]*"|[()[\]=,]|[^\s()[\]=,]+/g) ?? [];
  area("matrix").replaceChildren(matrix([["spelling", words], ["category", readCategory(tokens)], ["made by", source]]));
  control("sign", HTMLDialogElement).showModal();
}

/** @param {[string, Node | string][]} rows @returns {HTMLElement} */
const matrix = (rows) => make("dl", "matrix", ...rows.flatMap(([name, value]) => [make("dt", "", name), make("dd", "", value)]));

/** @param {string[]} tokens Those that it reads are removed. @returns {Node | string} */
function readCategory(tokens) {
  const first = tokens.shift() ?? "";
  if (first === "(") {
    const [result, slash, argument] = [readCategory(tokens), tokens.shift(), readCategory(tokens), tokens.shift()];
    const side = slash === "/" ? "right" : slash === "\\" ? "left" : "either";
    return matrix([["result", result], ["side", side], ["argument", argument]]);
  }
  if (tokens[0] !== "[") return first;
  /** @type {[string, Node | string][]} */
  const rows = [["type", first]];
  while (tokens.length > 0 && tokens.shift() !== "]") {
    const [name] = tokens.splice(0, 2);
    rows.push([name, readCategory(tokens)]);
  }
  return matrix(rows);
}

/** @typedef {(string | number)[]} Parts Terms, and the numbers of choices. */

/**
 * Lifts out of each choice what all its alternatives have, and gives equal choices one number.
 * @param {Bag} packed
 * @returns {{top: Parts, choices: Parts[][]}}
 */
function factor({ root, nodes }) {
  /** @type {Parts[][]} */
  const choices = [];
  /** @type {Map<string, number>} */
  const numbers = new Map();
  /** @type {Parts[]} */
  const factored = [];
  for (const { isChoice, terms, children } of nodes) {
    const below = children.map((child) => factored[child]);
    if (!isChoice) {
      factored.push([...terms.filter((term) => !term.startsWith("ending(")), ...below.flat()]);
      continue;
    }
    const common = (below[0] ?? []).filter((part) => below.every((parts) => parts.includes(part)));
    const alternatives = below.map((parts) => parts.filter((part) => !common.includes(part)));
    const key = JSON.stringify(alternatives.map((parts) => JSON.stringify(parts.toSorted())).toSorted());
    const number = numbers.get(key) ?? choices.push(alternatives) - 1;
    numbers.set(key, number);
    factored.push(alternatives.some((parts) => parts.length > 0) ? [...common, number] : common);
  }
  return { top: factored[root], choices };
}

/**
 * Equations that every reading has are filled in. A choice that recurs is drawn once, and named after that.
 * @param {Bag | null} packed
 * @returns {HTMLElement}
 */
function bag(packed) {
  if (!packed) return make("p", "note", "This bag is too large to draw.");
  const { top, choices } = factor(packed);
  const settled = top.map(String).filter((part) => /^X\d+=/.test(part));
  const values = new Map(settled.map((equation) => [equation.split("=")[0], equation.split("=")[1]]));
  /** @type {Map<number, {box: HTMLElement, name?: string}>} */
  const drawn = new Map();
  let names = 0;
  /** @param {number} number @returns {HTMLElement} */
  const drawChoice = (number) => {
    const earlier = drawn.get(number);
    if (earlier) {
      if (!earlier.name) earlier.box.prepend(make("code", "shared", (earlier.name = `@${++names}`)));
      return make("code", "term shared", earlier.name);
    }
    const box = make("div", "choice");
    drawn.set(number, { box });
    for (const parts of choices[number].map(draw)) {
      box.append(make("div", "alternative", ...(parts.length > 0 ? parts : [make("span", "note", "nothing")])));
    }
    return box;
  };
  /** @param {Parts} parts @returns {HTMLElement[]} */
  const draw = (parts) => {
    const terms = parts.filter((part) => typeof part === "string").filter((term) => !settled.includes(term));
    const filled = terms.map((term) => term.replace(/(?<=[(,])X\d+(?=[,)])/g, (name) => values.get(name) ?? name));
    return [...filled.map((term) => make("code", "term", term)), ...parts.filter((part) => typeof part === "number").map(drawChoice)];
  };
  return make("div", "bag", ...draw(top));
}
