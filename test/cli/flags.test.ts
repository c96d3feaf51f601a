import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { bin, reprobe, root, scratchFolder } from "../support/cli.js";

const { path } = scratchFolder();
const [BOARD, LOG] = ["board.dtb", "dmesg.txt"].map((name) => join(root, "docs/examples", name));

test("a flag is not taken for the name of a file", () => {
  const { status, stderr } = reprobe(["run", BOARD, "--log", "--json"], { cwd: path });
  expect(status).toBe(2);
  expect(stderr).toContain("'--log <file>' needs a value, and --json is another option");
  expect(existsSync(join(path, "--json"))).toBe(false);
});

test("a second tree does not replace the first", () => {
  const { status, stderr } = reprobe(["why", LOG, "--dtb", "other.dtb", "--dtb", BOARD]);
  expect(status).toBe(2);
  expect(stderr).toContain(`--dtb is given twice, as other.dtb and as ${BOARD}`);
});

test("a log into a reader that has seen enough ends without an error, and with the run's own status", () => {
  const line = 'set -o pipefail; "$0" "$1" run "$2" --log - | head -n 1';
  const done = spawnSync("bash", ["-c", line, process.execPath, bin, BOARD], { encoding: "utf8" });
  expect(JSON.parse(done.stdout).format).toBe("reprobe-log");
  expect(done.stderr).not.toContain("error");
  expect(done.status).toBe(0);
});
