import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll } from "vitest";
import { warmNode } from "./warm-node.js";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const bin = join(root, "dist/bin/reprobe.cjs");

const resultOf = ({ status, stdout, stderr }) => ({ status, stdout, stderr, json: () => JSON.parse(stdout) });

/** Runs the built command from the project's root, in a warm thread. */
export const reprobe = (args, { cwd = root, input = "" } = {}) =>
  resultOf(warmNode(bin, args, { cwd, input }));

/** The same in a process of its own, which is slower: for a real pipe, or another environment. */
export const spawnReprobe = (args, options = {}) =>
  resultOf(
    spawnSync(process.execPath, [bin, ...args], {
      cwd: root,
      encoding: "utf8",
      maxBuffer: 1 << 28,
      ...options,
    }),
  );

/** A folder that is removed after the test file. `file(name, content?)` gives a path in it. */
export function scratchFolder() {
  const path = mkdtempSync(join(tmpdir(), "reprobe-"));
  afterAll(() => rmSync(path, { recursive: true, force: true }));
  const file = (name, content?) => {
    if (content !== undefined) writeFileSync(join(path, name), content);
    return join(path, name);
  };
  return { path, file };
}
