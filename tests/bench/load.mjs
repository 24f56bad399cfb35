// 64 clients translate for 30 s against a server that this starts on loopback. It fails on any error, or if memory grows.
// SHAKEBAKE=target/release/shakebake node tests/bench/load.mjs

import { execFileSync } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { serve } from "../workbench/server.js";

const [CLIENTS, SECONDS, MOST_GROWTH] = [64, 30, 1.15];
const SUBJECTS = ["The dog", "My sister", "Tom", "The old teacher", "A child"];
const ENDS = ["sees the red house.", "doesn't like cats.", "swam across the river.", "wants to buy a book.", "has eaten."];

const { url, child } = await serve([]);
const end = performance.now() + SECONDS * 1000;
const [times, healthTimes, memory] = /** @type {number[][]} */ ([[], [], []]);
let errors = 0;

/** @param {string} path @param {RequestInit} request @param {number[]} record @returns {Promise<void>} */
async function timed(path, request, record) {
  const start = performance.now();
  try {
    const response = await fetch(url + path, request);
    errors += Number(!response.ok || !(await response.text()));
  } catch {
    errors += 1;
  }
  record.push(performance.now() - start);
}

/** @param {number} number @returns {Promise<void>} */
async function client(number) {
  for (let turn = number; performance.now() < end; turn++) {
    const q = `${SUBJECTS[turn % 5]} ${ENDS[Math.floor(turn / 5) % 5]} I have ${turn} books.`;
    await timed("translate", { method: "POST", body: new URLSearchParams({ q, source: "en", target: turn % 2 ? "es" : "de" }) }, times);
  }
}

/** @returns {Promise<void>} */
async function observe() {
  while (performance.now() < end) {
    await sleep(1000);
    await timed("health", {}, healthTimes);
    memory.push(Number(execFileSync("ps", ["-o", "rss=", "-p", String(child.pid)])) / 1024);
  }
}

await Promise.all([observe(), ...Array.from({ length: CLIENTS }, (_, number) => client(number))]);
child.kill();
times.sort((one, other) => one - other);
const [middle, last] = [memory[Math.floor(memory.length / 2)], memory[memory.length - 1]];
console.log(`${times.length} requests, ${errors} errors, ${(times.length / SECONDS).toFixed(0)} a second`);
console.log(`median ${times[Math.floor(times.length / 2)].toFixed(0)} ms; slowest /health ${Math.max(...healthTimes).toFixed(0)} ms`);
console.log(`memory ${middle.toFixed(0)} MiB halfway, ${last.toFixed(0)} MiB at the end`);
process.exitCode = Number(errors > 0 || last > middle * MOST_GROWTH);
