import { spawn } from "node:child_process";
import { createInterface } from "node:readline";

/**
 * Starts `shakebake serve` on a free loopback port. SHAKEBAKE names the binary.
 * @param {string[]} flags
 * @returns {Promise<{url: string, child: import("node:child_process").ChildProcess}>}
 */
export function serve(flags) {
  const binary = process.env.SHAKEBAKE ?? new URL("../../target/debug/shakebake", import.meta.url).pathname;
  const child = spawn(binary, ["serve", "--port", "0", ...flags], { stdio: ["ignore", "ignore", "pipe"] });
  return new Promise((resolve, reject) => {
    let said = "";
    child.on("error", reject).on("exit", () => reject(new Error(`the server ended: ${said}`)));
    createInterface(child.stderr).on("line", (line) => {
      said += `${line}\n`;
      const url = /^serving (\S+);/.exec(line)?.[1];
      if (url) resolve({ url, child });
    });
  });
}
