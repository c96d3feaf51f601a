import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, normalize } from "node:path";
import { expect, test } from "vitest";
import { root } from "./support/cli.js";

/** Each part, and the parts below it, which are all that it may import. */
const BELOW = {
  machines: [],
  text: [],
  model: ["machines", "text"],
  linux: ["machines", "text"],
  boot: ["machines", "text", "model", "linux"],
  viewer: ["machines", "text", "model", "linux", "boot"],
  cli: ["machines", "text", "model", "linux", "boot", "viewer"],
};

/** The folders of the parts that have several jobs. */
const FOLDERS = {
  model: ["check", "core", "event-log", "inspect", "scenario"],
  linux: ["board", "bundle", "devicetree", "drivers", "kernel-log"],
  boot: ["explain", "observe", "simulate"],
};

const partOf = (path) => path.replace(/^src\//, "").split("/")[0];
const foldersIn = (path) =>
  readdirSync(join(root, path), { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map(({ name }) => name)
    .toSorted();

const sources = ["machines", "src"]
  .flatMap((top) => readdirSync(join(root, top), { recursive: true }).map((name) => `${top}/${name}`))
  .filter((path) => path.endsWith(".ts") && !/^src\/[^/]+\.ts$/.test(path))
  .map((path) => {
    const text = readFileSync(join(root, path), "utf8");
    const imports = [...text.matchAll(/(?:from |import\()"([^"]+)"/g)].map(([, target]) => target);
    const local = imports
      .filter((target) => target.startsWith("."))
      .map((target) => normalize(join(dirname(path), target)));
    return { path, text, imports, local, part: partOf(path) };
  });

test("every folder has its place", () => {
  expect(["machines", ...foldersIn("src")].toSorted()).toEqual(Object.keys(BELOW).toSorted());
  for (const [part, folders] of Object.entries(FOLDERS)) expect(foldersIn(`src/${part}`)).toEqual(folders);
});

test("the tests mirror the source", () => {
  expect(foldersIn("test")).toEqual(expect.arrayContaining(Object.keys(BELOW)));
  for (const [part, folders] of Object.entries(FOLDERS)) expect(foldersIn(`test/${part}`)).toEqual(folders);
});

test("imports go down, and the model and Linux's formats know nothing of each other", () => {
  const astray = sources.flatMap(({ path, local, part }) =>
    local
      .filter((target) => ![part, ...BELOW[part]].includes(partOf(target)))
      .map((target) => `${path} -> ${target}`),
  );
  expect(astray).toEqual([]);
});

test("no two folders of a part import each other, however indirectly", () => {
  const folderOf = (path) => /^src\/(?:model|linux|boot)\/[^/]+(?=\/)/.exec(path)?.[0];
  const uses = new Map();
  for (const { path, local } of sources.filter(({ path }) => folderOf(path))) {
    const others = local.map(folderOf).filter((folder) => folder && folder !== folderOf(path));
    uses.set(folderOf(path), [...(uses.get(folderOf(path)) ?? []), ...others]);
  }
  const reachesItself = (folder) => {
    const reached = new Set(uses.get(folder));
    for (const each of reached) for (const next of uses.get(each)) reached.add(next);
    return reached.has(folder);
  };
  expect([...uses.keys()].filter(reachesItself)).toEqual([]);
});

test("only the command line uses Node", () => {
  const usesNode = ({ imports, text }) =>
    imports.some((target) => /^(node:|ws$)/.test(target)) || /\b(process|Buffer)\.[a-z]/.test(text);
  expect(sources.filter((each) => usesNode(each) && each.part !== "cli").map(({ path }) => path)).toEqual([]);
});
