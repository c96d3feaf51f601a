import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { isDts } from "../linux/devicetree/dts.js";
import { TREE_LIMITS } from "../linux/devicetree/limits.js";
import { applyOverlay } from "../linux/devicetree/overlay.js";
import { readString } from "../linux/devicetree/properties.js";
import { dtbsAfter, isDtb, readDtb } from "../linux/devicetree/read-dtb.js";
import type { DeviceTree } from "../linux/devicetree/tree.js";
import { type TreeFile, treeFromFiles } from "../linux/devicetree/tree-from-files.js";
import type { Input } from "../text/input.js";
import { InputError, inFile } from "../text/input-error.js";
import { decodeText } from "../text/text.js";
import { compileDts } from "./compile-dts.js";
import { fileError } from "./file-error.js";
import { openInput } from "./input-file.js";
import { warn } from "./terminal.js";

export interface TreeFlags {
  readonly overlay?: readonly string[] | undefined;
  readonly include?: readonly string[] | undefined;
}

/** Gathers the values of a flag that may be given more than once. */
export const repeatable = (value: string, earlier: string[] = []): string[] => [...earlier, value];

/** The flags of every command that reads a tree. A command that has them already keeps them. */
export function addTreeFlags(command: Command): Command {
  if (command.options.some(({ long }) => long === "--overlay")) return command;
  return command
    .option("--overlay <file>", "apply this .dtbo, or its source, to the tree (repeatable)", repeatable)
    .option(
      "-I, --include <dir>",
      "where a DTS's includes are, or the kernel's source (repeatable)",
      repeatable,
    );
}

/** Whether a file that starts with `head` is a DTB or a DTS. */
export const isTree = (head: Uint8Array): boolean => isDtb(head) || isDts(head);

/** Whether `path` is /proc/device-tree or a copy of it. */
export const isTreeFolder = (path: string): boolean =>
  ["compatible", "#address-cells"].some((property) => existsSync(join(path, property)));

/** Reads a DTB, a DTS or a copy of /proc/device-tree. `-` is standard input. */
export function loadTree(path: string, flags: TreeFlags = {}): DeviceTree {
  if (path === "-" || !existsSync(path) || !statSync(path).isDirectory())
    return readTree(openInput(path), flags);
  if (!isTreeFolder(path)) {
    throw new InputError('this folder is no copy of /proc/device-tree: it has no file "compatible"', {
      file: path,
    });
  }
  return inFile(path, () => treeFromFiles(filesBelow(path)));
}

/** Reads a DTB or a DTS that is already open. */
export function readTree(input: Input, { include }: TreeFlags = {}): DeviceTree {
  return inFile(input.name, () => {
    if (isDtb(input.head)) return firstDtb(input.bytes(TREE_LIMITS.bytes), input.name);
    if (isDts(input.head))
      return readDtb(compileDts(decodeText(input.bytes(TREE_LIMITS.bytes)), input.name, include));
    throw new InputError(
      input.head.length === 0
        ? "the file is empty"
        : "not a device tree: a DTB starts with the bytes d0 0d fe ed, and a DTS with /dts-v1/;",
    );
  });
}

function firstDtb(bytes: Uint8Array, name: string): DeviceTree {
  const tree = readDtb(bytes);
  const more = dtbsAfter(bytes);
  if (more > 0) {
    const model = readString(tree.root, "model");
    warn(`${name} holds ${more + 1} DTBs; only the first${model ? ` (${model})` : ""} is read`);
  }
  return tree;
}

/** The tree with each `--overlay` applied, in the order given. */
export function withOverlays(tree: DeviceTree, flags: TreeFlags): DeviceTree {
  return (flags.overlay ?? []).reduce(
    (base, path) => inFile(path, () => applyOverlay(base, loadTree(path, flags))),
    tree,
  );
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
