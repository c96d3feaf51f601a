import { spawnSync } from "node:child_process";
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, describe, expect, test } from "vitest";
import { root, scratchFolder } from "../support/cli.js";

const scratch = scratchFolder();
const { devDependencies, peerDependencies } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
/** npm passes its own settings to the scripts that it runs, and a user's project has none of them. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_local)/.test(name)),
);

function succeed(cwd, command, ...args) {
  const { status, stdout, stderr } = spawnSync(command, args, { cwd, env, encoding: "utf8" });
  expect(status, `${command} ${args.join(" ")}\n${stdout}\n${stderr}`).toBe(0);
  return stdout;
}

const SOURCES = {
  tarball: () =>
    join(
      scratch.path,
      succeed(root, "npm", "pack", "--pack-destination", scratch.path).trim().split("\n").at(-1),
    ),
  // What is committed, that is.
  git: () => `git+${pathToFileURL(root).href}`,
};

/** The tarball is tried with the oldest peers that it allows, and git with the newest. */
const peers = (version) =>
  Object.entries(peerDependencies).map(([name, range]) => `${name}@${version(range)}`);
const PEERS = { tarball: peers((range) => /[\d.]+/.exec(range)[0]), git: peers((range) => range) };

describe.each(Object.entries(SOURCES))("installed from the %s, outside the checkout", (name, source) => {
  const project = join(scratch.path, name);
  const inProject = (...words) => succeed(project, ...words);
  const reprobe = (...args) => inProject(join(project, "node_modules/.bin/reprobe"), ...args);
  const examples = "node_modules/reprobe/docs/examples";

  beforeAll(() => {
    mkdirSync(project);
    writeFileSync(join(project, "package.json"), JSON.stringify({ private: true, type: "module" }));
    const tools = ["typescript", "@types/node"].map((tool) => `${tool}@${devDependencies[tool]}`);
    inProject("npm", "install", source(), ...PEERS[name], ...tools);
  });

  test("the command runs a board and verifies its log", () => {
    expect(reprobe("run", `${examples}/board.dtb`, "--log", "boot.jsonl")).toContain("nothing is stuck");
    expect(reprobe("replay", "boot.jsonl", "--verify")).toContain("verified");
    expect(reprobe("--help")).toContain("why");
  });

  test("the viewer writes a whole page", () => {
    reprobe("view", `${examples}/board.dtb`, "--out", "page.html");
    expect(readFileSync(join(project, "page.html"), "utf8")).toMatch(/<script.*Includes xstate/s);
  });

  test("the examples and a host of its own type-check, give declarations and run", () => {
    for (const example of ["power-model.ts", "services.ts"])
      copyFileSync(join(project, examples, example), join(project, example));
    copyFileSync(join(root, "test/install/host.ts"), join(project, "host.ts"));
    const flags = "--strict --declaration --module nodenext --target es2022 --types node".split(" ");
    inProject(join(project, "node_modules/.bin/tsc"), ...flags, "power-model.ts", "services.ts", "host.ts");
    expect(inProject(process.execPath, "power-model.js")).toContain("suspend panel, backlight, pmic, i2c");
    expect(inProject(process.execPath, "services.js")).toContain('client got "hello"');
    expect(inProject(process.execPath, "host.js")).toBe("all held\n");
  });
});
