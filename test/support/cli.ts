import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll } from "vitest";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const bin = join(root, "dist/bin/reprobe.cjs");

/** Runs the built command from the project's root. */
export function reprobe(args, options = {}) {
  const done = spawnSync(process.execPath, [bin, ...args], {
    cwd: root,
    encoding: "utf8",
    maxBuffer: 1 << 28,
    ...options,
  });
  return {
    status: done.status,
    stdout: done.stdout,
    stderr: done.stderr,
    json: () => JSON.parse(done.stdout),
  };
}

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
