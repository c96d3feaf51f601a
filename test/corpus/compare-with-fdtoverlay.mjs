#!/usr/bin/env node
// Applies every overlay that a kernel's makefiles combine with a board, here and with fdtoverlay, and compares
// the two trees: nodes and properties, in their order, and phandles by number.
//
//   npm run build && node test/corpus/compare-with-fdtoverlay.mjs LINUX
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { compileDts } from "../../dist/src/cli/compile-dts.js";
import { applyOverlay } from "../../dist/src/linux/devicetree/overlay.js";
import { readDtb } from "../../dist/src/linux/devicetree/read-dtb.js";

const [linux] = process.argv.slice(2);
if (!linux) {
  console.error("usage: compare-with-fdtoverlay.mjs LINUX, the kernel's source");
  process.exit(2);
}

const recipes = ["arm", "arm64"].flatMap((arch) => {
  const top = join(linux, "arch", arch, "boot/dts");
  return readdirSync(top, { recursive: true })
    .filter((name) => name.endsWith("Makefile"))
    .flatMap((name) =>
      [
        ...readFileSync(join(top, name), "utf8")
          .replaceAll("\\\n", " ")
          .matchAll(/-dtbs\s*[:+]=(.*)/g),
      ]
        .map(([, parts]) => parts.match(/\S+/g).map((part) => join(top, dirname(name), part)))
        .map((parts) => parts.map((part) => part.replace(/\.dtb(o?)$/, ".dts$1")))
        .filter((sources) => sources.length > 1 && sources.every(existsSync)),
    );
});

const scratch = mkdtempSync(join(tmpdir(), "reprobe-"));
const blobs = new Map();
function blobOf(source) {
  if (!blobs.has(source)) {
    blobs.set(source, join(scratch, `${blobs.size}.dtb`));
    writeFileSync(blobs.get(source), compileDts(readFileSync(source, "utf8"), source));
  }
  return blobs.get(source);
}
const treeIn = (path) => readDtb(readFileSync(path));
const linesOf = ({ nodes }) =>
  nodes.flatMap(({ path, properties }) => [
    path,
    ...[...properties].map(([name, value]) => `${path} ${name} ${Buffer.from(value).toString("hex")}`),
  ]);

let equal = 0;
for (const sources of recipes) {
  const [base, ...overlays] = sources.map(blobOf);
  const merged = join(scratch, "merged.dtb");
  execFileSync("fdtoverlay", ["-i", base, "-o", merged, ...overlays]);
  const theirs = linesOf(treeIn(merged));
  const ours = linesOf(overlays.map(treeIn).reduce(applyOverlay, treeIn(base)));
  const at = [...theirs, "end"].findIndex((line, i) => line !== (ours[i] ?? "end"));
  if (at < 0) equal++;
  else console.log(`${sources.join(" + ")}\n  fdtoverlay: ${theirs[at]}\n  here:       ${ours[at]}`);
}
rmSync(scratch, { recursive: true });
console.log(`${equal}/${recipes.length} trees equal fdtoverlay's`);
process.exitCode = equal === recipes.length ? 0 : 1;
