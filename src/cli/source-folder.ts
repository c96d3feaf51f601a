import { closeSync, type Dirent, openSync, readdirSync, readSync } from "node:fs";
import { join } from "node:path";
import type { SourceTree } from "../linux/drivers/indexer/source-tree.js";
import { errorCode, fileError } from "./file-error.js";

/** Folders that hold no part of the kernel itself. */
const SKIPPED =
  /^(Documentation|LICENSES|debian|include|rust|samples|scripts|tools|usr|arch\/\w+\/(boot|include))$|(^|\/)\./;

const BINDINGS = "Documentation/devicetree/bindings";

function* filesIn(top: string, folder: string, wanted: RegExp): Generator<string> {
  let entries: Dirent[];
  try {
    entries = readdirSync(join(top, folder), { withFileTypes: true });
  } catch (error) {
    if (folder === BINDINGS && errorCode(error) === "ENOENT") return;
    throw fileError(error, join(top, folder));
  }
  for (const entry of entries) {
    const path = folder ? `${folder}/${entry.name}` : entry.name;
    if (entry.isDirectory() && !SKIPPED.test(path)) yield* filesIn(top, path, wanted);
    else if (wanted.test(entry.name)) yield path;
  }
}

let buffer = Buffer.alloc(0);

/** One buffer for all files spares the system a fresh mapping for each. */
function readText(path: string): string {
  const fd = openSync(path, "r");
  try {
    for (let size = 0; ; ) {
      if (size === buffer.length) buffer = Buffer.concat([buffer], 2 * size + (1 << 20));
      const count = readSync(fd, buffer, size, buffer.length - size, null);
      if (count === 0) return buffer.toString("latin1", 0, size);
      size += count;
    }
  } finally {
    closeSync(fd);
  }
}

/** A Linux source tree on disk. */
export function sourceFolder(top: string): SourceTree {
  let makefiles: string[] | undefined;
  return {
    makefiles: () => (makefiles ??= [...filesIn(top, "", /^(Makefile|Kbuild)$/)].sort()),
    bindings: () => [...filesIn(top, BINDINGS, /\.(yaml|txt)$/)],
    read(path) {
      try {
        return readText(join(top, path));
      } catch (error) {
        if (["ENOENT", "ENOTDIR", "EISDIR"].includes(errorCode(error) ?? "")) return undefined;
        throw fileError(error, join(top, path));
      }
    },
  };
}
