import { readDtb } from "../devicetree/read-dtb.js";
import type { DeviceTree } from "../devicetree/tree.js";
import { type TreeFile, treeFromFiles } from "../devicetree/tree-from-files.js";

// A kernel message may land between the lines when the script runs on a serial console.
const BASE64 = /^[A-Za-z0-9+/]+={0,2}$/;
const HEX = /^(?:[0-9a-f]{2})+$/;

function fromHex(lines: readonly string[]): Uint8Array {
  const digits = lines.filter((line) => HEX.test(line)).join("");
  return Uint8Array.from({ length: digits.length / 2 }, (_, i) =>
    Number.parseInt(digits.slice(2 * i, 2 * i + 2), 16),
  );
}

function fromBase64(lines: readonly string[]): Uint8Array {
  const digits = lines
    .filter((line) => BASE64.test(line))
    .join("")
    .replaceAll("=", "");
  // A cut may leave one digit over, which `atob` refuses. The DTB reader then says what is missing.
  const text = atob(digits.length % 4 === 1 ? digits.slice(0, -1) : digits);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

function properties(lines: readonly string[]): TreeFile[] {
  const starts = lines.flatMap((line, i) => (line.startsWith("/") ? i : []));
  return starts.map((start, i) => [lines[start] ?? "", fromHex(lines.slice(start + 1, starts[i + 1]))]);
}

/** The sections that may hold the tree, by what the board's BusyBox and sysfs had to offer. */
export const TREE_SECTIONS: ReadonlyMap<string, (lines: readonly string[]) => DeviceTree> = new Map([
  ["dtb base64", (lines) => readDtb(fromBase64(lines))],
  ["dtb hex", (lines) => readDtb(fromHex(lines))],
  ["properties", (lines: readonly string[]) => treeFromFiles(properties(lines))],
]);
