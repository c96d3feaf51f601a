import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { transformWithOxc } from "vite";
import { describe, expect, test } from "vitest";
import { bin, root, scratchFolder } from "../support/cli.js";
import { warmNode } from "../support/warm-node.js";

const pages = [
  "README.md",
  ...readdirSync(join(root, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const read = (path) => readFileSync(join(root, path), "utf8");
const blocksOf = (page) =>
  [...read(page).matchAll(/^```(\w+)\n(.*?)^```$/gms)].map(([, language, text]) => ({ language, text }));

/** A reader's folder, with the docs in it and the package installed. */
const { path: folder, file } = scratchFolder();
mkdirSync(join(folder, "node_modules"));
symlinkSync(join(root, "docs"), join(folder, "docs"));
symlinkSync(root, join(folder, "node_modules/reprobe"));
for (const name of ["xstate", "rxjs"])
  symlinkSync(join(root, "node_modules", name), join(folder, "node_modules", name));

/** What a terminal shows. The shell gets every line that is more than `reprobe` and plain words. */
function runLine(line) {
  const [, words] = /^reprobe ([\w .,/@=-]+)$/.exec(line) ?? [];
  if (words) return warmNode(bin, words.split(/ +/), { cwd: folder }).output;
  const script = `reprobe() { "$0" "${bin}" "$@"; }; { ${line}; } 2>&1`;
  return spawnSync("sh", ["-c", script, process.execPath], { cwd: folder, encoding: "utf8" }).stdout;
}

async function runProgram(source, ...args) {
  const program = file("program.mjs", (await transformWithOxc(source, "program.ts")).code);
  const { status, stdout, stderr } = warmNode(program, args, { cwd: folder });
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  return stdout;
}

/** A line of `…` stands for any lines. */
function patternOf(output) {
  const lines = output.trimEnd().split("\n");
  const line = (text) =>
    text.trim() === "…" ? "(?:.*\\n)*?" : `${text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")}\\n`;
  return new RegExp(`^${output.trim() ? lines.map(line).join("") : ""}$`);
}

describe.each(pages)("%s", (page) => {
  const blocks = blocksOf(page);

  for (const { text } of blocks.filter(({ language }) => language === "console")) {
    for (const [, command, output] of text.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm)) {
      test(`$ ${command}`, () => {
        const shown = runLine(command.replace(/^npx /, ""));
        // A slow machine may show a search's progress.
        expect(shown.replace(/^.* to expand, .*\n/gm, "")).toMatch(patternOf(output));
      });
    }
  }

  for (const [index, { language, text }] of blocks.entries()) {
    if (language !== "ts") continue;
    test(`the program in block ${index + 1} runs, and prints what its comments say`, async () => {
      const stdout = await runProgram(text);
      for (const [, printed] of text.matchAll(/\/\/ → (.*)/g)) expect(stdout).toContain(printed);
    });
  }

  test("has no link to a file that is not there", () => {
    const targets = [...read(page).matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, target]) => target);
    expect(targets.filter((target) => !existsSync(join(root, dirname(page), target)))).toEqual([]);
  });
});

test("the power model suspends in reverse PM order, and binds nothing while it sleeps", async () => {
  const lines = (await runProgram(read("docs/examples/power-model.ts"))).trim().split("\n");
  expect(lines.slice(4)).toEqual([
    "suspend panel, backlight, pmic, i2c",
    "keyboard has to wait",
    "resume i2c, pmic, backlight, panel",
    "keyboard is bound",
  ]);
});

test.each([
  "client server database config",
  "config database server client",
  "server config client database",
])("the services come up in the order of their needs when they start as: %s", async (order) => {
  const stdout = await runProgram(read("docs/examples/services.ts"), ...order.split(" "));
  expect(stdout.trim().split("\n")).toEqual([
    "config is up",
    "database is up",
    "server is up",
    'client got "hello"',
    "client is up",
    "database closed",
  ]);
});

test("the event log's page names every kind of event", async () => {
  const { EVENT_TYPES } = await import("../../src/model/event-log/event-shape.js");
  expect(EVENT_TYPES.filter((type) => !read("docs/event-log.md").includes(`\`${type}\``))).toEqual([]);
});
