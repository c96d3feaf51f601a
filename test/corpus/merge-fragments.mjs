#!/usr/bin/env node
// Has Kconfig judge the fragments of `reprobe drivers`: merged into the configuration, each line must hold, and no
// driver may be left unbuilt that the fragment was to build. Nothing is compiled. Give `make` its ARCH.
//
//   npm run build && ARCH=arm64 node test/corpus/merge-fragments.mjs LINUX CONFIG [--built-in] DTB...
import { execFileSync, spawnSync } from "node:child_process";
import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

const [linux, base, ...rest] = process.argv.slice(2);
const [flags, trees] = [
  rest.filter((word) => word.startsWith("--")),
  rest.filter((word) => !word.startsWith("--")),
];
if (trees.length === 0) {
  console.error("usage: merge-fragments.mjs LINUX CONFIG [--built-in] DTB...");
  process.exit(2);
}

const bin = fileURLToPath(new URL("../../dist/bin/reprobe.cjs", import.meta.url));
const out = mkdtempSync(join(tmpdir(), "fragments-"));
process.on("exit", () => rmSync(out, { recursive: true }));
const [start, config, fragment] = ["start", ".config", "fragment"].map((name) => join(out, name));
const settle = () => execFileSync("make", ["-s", "-C", linux, `O=${out}`, "olddefconfig"], { stdio: "pipe" });
const drivers = (tree, file) =>
  JSON.parse(
    spawnSync(process.execPath, [bin, "drivers", tree, "--config", file, ...flags, "--json"]).stdout,
  );

// Another compiler than the configuration's own changes some options.
copyFileSync(base, config);
settle();
copyFileSync(config, start);

let [clean, lines] = [0, 0];
for (const tree of trees) {
  const asked = drivers(tree, start);
  writeFileSync(fragment, `${asked.fragment.join("\n")}\n`);
  execFileSync(resolve(linux, "scripts/kconfig/merge_config.sh"), ["-m", "-O", out, start, fragment], {
    cwd: out,
  });
  settle();
  const merged = new Set(readFileSync(config, "utf8").split("\n"));
  const isLeft = ({ status }) => status === "not-built" || (flags.length > 0 && status === "module");
  const faults = [
    ...asked.fragment.filter((line) => !merged.has(line)).map((line) => `${line} does not hold`),
    ...drivers(tree, config)
      .drivers.filter((row) => isLeft(row) && !row.config.some((option) => asked.unmet.includes(option)))
      .map(({ module, status }) => `${module} is ${status}`),
  ];
  const unmet = asked.unmet.length > 0 ? ` (no setting for ${asked.unmet.join(" ")})` : "";
  console.log(`${basename(tree)}: ${[...new Set(faults)].join(", ") || "clean"}${unmet}`);
  lines += asked.fragment.length;
  if (faults.length === 0) clean++;
}
console.log(`${clean}/${trees.length} fragments merge cleanly, with ${lines} lines in all`);
process.exitCode = clean === trees.length ? 0 : 1;
