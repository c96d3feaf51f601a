import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { firstPreprocessorLine, isDts } from "../linux/devicetree/dts.js";
import { TREE_LIMITS } from "../linux/devicetree/limits.js";
import { isDtb, readDtb } from "../linux/devicetree/read-dtb.js";
import type { DeviceTree } from "../linux/devicetree/tree.js";
import { type TreeFile, treeFromFiles } from "../linux/devicetree/tree-from-files.js";
import { InputError, inFile } from "../text/input-error.js";
import { decodeText } from "../text/text.js";
import { errorCode, fileError } from "./file-error.js";
import { type InputFile, openInput } from "./input-file.js";

const DTC_TIMEOUT_MS = 20_000;

/** Whether a file that starts with `head` is a DTB or a DTS. */
export const isTree = (head: Uint8Array): boolean => isDtb(head) || isDts(head);

/** Whether `path` is /proc/device-tree or a copy of it. */
export const isTreeFolder = (path: string): boolean =>
  ["compatible", "#address-cells"].some((property) => existsSync(join(path, property)));

/** Reads a DTB, a DTS or a copy of /proc/device-tree. `-` is standard input. */
export function loadTree(path: string): DeviceTree {
  if (path === "-" || !existsSync(path) || !statSync(path).isDirectory()) return readTree(openInput(path));
  if (!isTreeFolder(path)) {
    throw new InputError('this folder is no copy of /proc/device-tree: it has no file "compatible"', {
      file: path,
    });
  }
  return inFile(path, () => treeFromFiles(filesBelow(path)));
}

/** Reads a DTB or a DTS that is already open. */
export function readTree(input: InputFile): DeviceTree {
  return inFile(input.name, () => {
    if (isDtb(input.head)) return readDtb(input.bytes(TREE_LIMITS.bytes));
    if (isDts(input.head))
      return readDtb(compile(decodeText(input.bytes(TREE_LIMITS.bytes)), dirname(input.name)));
    throw new InputError(
      input.head.length === 0
        ? "the file is empty"
        : "not a device tree: a DTB starts with the bytes d0 0d fe ed, and a DTS with /dts-v1/;",
    );
  });
}

function compile(source: string, includeFolder: string): Uint8Array {
  const line = firstPreprocessorLine(source);
  if (line !== undefined) {
    throw new InputError(
      "this DTS needs the C preprocessor; give the DTB that the kernel's build makes of it",
      {
        place: `line ${line}`,
      },
    );
  }
  const { spawnSync }: typeof import("node:child_process") = createRequire(import.meta.url)(
    "node:child_process",
  );
  const dtc = spawnSync("dtc", ["-q", "-@", "-I", "dts", "-O", "dtb", "-i", includeFolder, "-"], {
    input: source,
    maxBuffer: TREE_LIMITS.bytes,
    timeout: DTC_TIMEOUT_MS,
  });
  if (errorCode(dtc.error) === "ENOENT") {
    throw new InputError("reading a DTS takes dtc; install it (device-tree-compiler), or give the DTB");
  }
  if (dtc.status === 0) return dtc.stdout;
  const complaint =
    String(dtc.stderr ?? "").split("\n")[0] || (dtc.error?.message ?? `it ended on ${dtc.signal}`);
  const [, at, cause = complaint] = /<stdin>:(\d+)\S* (.*)/.exec(complaint) ?? [];
  throw new InputError(`dtc refuses this DTS: ${cause}`, { place: at && `line ${at}` });
}

/** The files of a folder, in an order that does not depend on the file system. Links are not followed. */
function* filesBelow(top: string): Generator<TreeFile> {
  let size = 0;
  let count = 0;
  function* walk(folder: string): Generator<TreeFile> {
    const entries = readdirSync(join(top, folder), { withFileTypes: true });
    for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
      const path = `${folder}/${entry.name}`;
      if (entry.isFile()) size += statSync(join(top, path)).size;
      if (size > TREE_LIMITS.bytes || ++count > TREE_LIMITS.properties) {
        throw new InputError("this folder is too large to be a device tree");
      }
      if (entry.isDirectory()) yield* walk(path);
      else if (entry.isFile()) yield [path, readFileSync(join(top, path))];
    }
  }
  try {
    yield* walk("");
  } catch (error) {
    throw fileError(error, top);
  }
}
