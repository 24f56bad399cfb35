// Drives the workbench in headless Chromium, which CHROMIUM names if it is not on the PATH.

import assert from "node:assert/strict";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { after, test } from "node:test";
import { chromium } from "playwright-core";
import { serve } from "./server.js";

const folder = mkdtempSync(join(tmpdir(), "shakebake-"));
const entries = join(folder, "lexicons", "es-en");
mkdirSync(entries, { recursive: true });
writeFileSync(join(folder, "own.suite"), "en-es: The giraffe sings. => La jirafa canta.\n");
const { url, child } = await serve(["--data", folder]);

const onPath = (process.env.PATH ?? "").split(delimiter).flatMap((path) => ["chromium", "chromium-browser", "google-chrome"].map((name) => join(path, name)));
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? onPath.find((path) => existsSync(path)) });
const page = await browser.newPage();
/** @type {string[]} */
const faults = [];
page.on("pageerror", (error) => faults.push(error.message));
page.on("request", (request) => request.url().startsWith(url) || faults.push(request.url()));
page.setDefaultTimeout(180_000);
await page.goto(url);

after(async () => {
  await browser.close();
  child.kill();
  rmSync(folder, { recursive: true });
});

/** @param {string} selector @param {string | RegExp} text @returns {Promise<void>} */
const shows = (selector, text) => page.locator(selector).filter({ hasText: text }).first().waitFor();

/** @param {string} direction @param {string} text @returns {Promise<void>} */
async function translate(direction, text) {
  await page.selectOption("#direction", direction);
  await page.fill("#text", text);
  await shows("#source", text);
}

test("an example is translated, and a word shows its counterpart and its entry", async () => {
  await page.selectOption("#direction", "en-es");
  await page.getByRole("button", { name: "I like the black cats." }).click();
  await shows("#translation", "Me gustan los gatos negros.");
  await page.locator("#translation .word", { hasText: "negros" }).hover();
  assert.deepEqual(await page.locator(".lit").allTextContents(), ["negros", "black"]);
  await shows("#entries", /negro.*\.entries:\d+/);
  await page.locator("#source .word", { hasText: "cats" }).focus();
  assert.deepEqual(await page.locator(".lit").allTextContents(), ["gatos", "cats"]);
});

test("unknown words and partial stretches are marked, and text stays text", async () => {
  await translate("en-es", "The blorf sings. <img src=x onerror=alert(1)>");
  assert.deepEqual(await page.locator(".unknown").allTextContents(), ["blorf"]);
  await shows("#translation .partial", "canta");
  await shows("#status", "partial");
  assert.equal(await page.locator("main img").count(), 0);
});

test("ambiguity is kept, or the reading can be chosen", async () => {
  await translate("de-en", "Wir treffen die Kollegen in Berlin.");
  await shows("#status", "keeps the ambiguity");
  await translate("es-en", "Vi su casa.");
  await page.locator("#questions label", { hasText: "I saw their house." }).locator("input").check();
  await shows("#translation", "I saw their house.");
});

test("derivations, signs and bags are drawn, and the keyboard reaches them", async () => {
  await translate("en-es", "I saw the man with the telescope.");
  await shows("#derivations .tree", "telescopio");
  await page.locator("#derivations button", { hasText: /^np$/ }).first().press("Enter");
  await shows("#sign .matrix .matrix", /typenp/);
  await page.keyboard.press("Escape");
  await page.locator("#derivations-tab").press("ArrowRight");
  await shows("#bags .term", "telescopio_n");
  assert.ok((await page.locator("#bags .choice > .alternative").count()) >= 4);
});

test("the lexicon gives a word's paradigm and translations", async () => {
  await page.click("#lexicon-tab");
  await page.selectOption("#language", "es");
  await page.fill("#word", "pienso");
  await shows("#found table", "pensaron");
  await shows("#found .citation", "think");
});

test("a trial shows its mistakes, its translation and the snapshots that it changes", async () => {
  await translate("en-es", "The giraffe sings.");
  await page.click("#trial-tab");
  await page.fill("#trial-text", "zorblo <-> giraffe.");
  await shows("#verdict .error", /zorblo[^]*trial\.entries:1/);
  await page.fill("#trial-text", "es: zorblo noun animal.\nzorblo <-> giraffe.");
  await shows("#verdict .added", "The giraffe sings. => El zorblo canta.");
  await shows("#translation", "El zorblo canta.");
  const other = await fetch(`${url}translate?q=The giraffe sings.&source=en&target=es`, { method: "POST" });
  assert.deepEqual(await other.json(), { translatedText: "La jirafa canta." });
  assert.deepEqual(readdirSync(entries), []);
  await page.fill("#trial-text", "");
  await shows("#translation", "La jirafa canta.");
});

test("a saved file is reloaded, and a broken one leaves the last good data", async () => {
  writeFileSync(join(entries, "own.entries"), "gato <-> giraffe.\n");
  await shows("#translation", "El gato canta.");
  writeFileSync(join(entries, "own.entries"), "gato <-> .\n");
  await shows("#data-error", "own.entries:1");
  await translate("en-es", "The giraffe dances.");
  await shows("#translation", "El gato baila.");
});

test("the page follows the dark scheme, loads nothing from elsewhere, and Ctrl-C stops the server", async () => {
  const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  const light = await background();
  await page.emulateMedia({ colorScheme: "dark" });
  assert.notEqual(await background(), light);
  assert.deepEqual(faults, []);
  child.kill("SIGINT");
  assert.deepEqual(await once(child, "exit"), [0, null]);
});
