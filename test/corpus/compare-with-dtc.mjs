#!/usr/bin/env node
// Checks the DTB reader against dtc on every DTB below a folder, and times `reprobe graph` beside it.
//
//   npm run build && node test/corpus/compare-with-dtc.mjs /usr/lib/linux-image-6.12.0
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { readDtb } from "../../dist/src/linux/devicetree/read-dtb.js";

const bin = fileURLToPath(new URL("../../dist/src/cli/main.js", import.meta.url));

const ESCAPES = { 0: "\0", a: "\x07", b: "\b", t: "\t", n: "\n", v: "\v", f: "\f", r: "\r" };

/** The bytes, in hex, of a value as dtc prints it: strings, `<cells>` or `[bytes]`. */
function hexOf(value) {
  const pieces = value.match(/"(?:\\.|[^"\\])*"|<[^>]*>|\[[^\]]*\]/g) ?? [];
  const hexOfPiece = (piece) => {
    const inner = piece.slice(1, -1);
    if (piece[0] === "[") return inner.replaceAll(" ", "");
    if (piece[0] === "<") return inner.replace(/ ?0x(\w+)/g, (_, digits) => digits.padStart(8, "0"));
    const text = inner.replace(/\\(?:x(..)|(.))/g, (_, code, letter) =>
      code ? String.fromCharCode(Number.parseInt(code, 16)) : (ESCAPES[letter] ?? letter),
    );
    return Buffer.from(`${text}\0`, "latin1").toString("hex");
  };
  return pieces.map(hexOfPiece).join("");
}

/** A line for each node and each property in dtc's output. */
function factsOfSource(source) {
  const facts = [];
  const names = [];
  for (const line of source.split("\n").map((each) => each.trim())) {
    if (line === "};") names.pop();
    else if (line.endsWith(" {")) {
      names.push(line === "/ {" ? "" : line.slice(0, -2));
      facts.push(names.join("/") || "/");
    } else if (line && names.length > 0) {
      const [, name, value = ""] = /^(\S+)(?: = (.*))?;$/.exec(line);
      facts.push(`${names.join("/") || "/"} ${name} ${hexOf(value)}`);
    }
  }
  return facts;
}

const factsOfTree = (tree) =>
  tree.nodes.flatMap(({ path, properties }) => [
    path,
    ...[...properties].map(([name, value]) => `${path} ${name} ${Buffer.from(value).toString("hex")}`),
  ]);

function timed(command, args, options) {
  const start = performance.now();
  const output = execFileSync(command, args, { encoding: "latin1", maxBuffer: 1 << 28, ...options });
  return { output, seconds: (performance.now() - start) / 1000 };
}

const [folder] = process.argv.slice(2);
const files = folder ? readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".dtb")) : [];
if (files.length === 0) {
  console.error("usage: compare-with-dtc.mjs FOLDER, with DTBs somewhere below it");
  process.exit(2);
}

let agreeing = 0;
let compared = 0;
let dtcSeconds = 0;
for (const file of files) {
  const dtc = timed("dtc", ["-q", "-I", "dtb", "-O", "dts", file], { cwd: folder });
  dtcSeconds += dtc.seconds;
  const theirs = factsOfSource(dtc.output);
  const ours = factsOfTree(readDtb(readFileSync(join(folder, file))));
  const at = (ours.length > theirs.length ? ours : theirs).findIndex((_, i) => ours[i] !== theirs[i]);
  compared += theirs.length;
  if (at < 0) agreeing++;
  else console.log(`${file}\n  dtc:     ${theirs[at]}\n  reprobe: ${ours[at]}`);
}

const graph = timed(process.execPath, [bin, "graph", "--json", ...files], {
  cwd: folder,
  stdio: ["ignore", "ignore", "inherit"],
});
console.log(`${agreeing}/${files.length} trees agree with dtc, on ${compared} nodes and properties`);
console.log(`graph on all: ${graph.seconds.toFixed(1)} s; dtc on each: ${dtcSeconds.toFixed(1)} s`);
process.exitCode = agreeing === files.length ? 0 : 1;
