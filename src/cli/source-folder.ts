import { type Dirent, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { SourceTree } from "../linux/drivers/indexer/source-tree.js";
import { errorCode, fileError } from "./file-error.js";

/** Folders that hold no part of the kernel itself. */
const SKIPPED =
  /^(Documentation|LICENSES|debian|include|rust|samples|scripts|tools|usr|arch\/\w+\/(boot|include))$|(^|\/)\./;

function* makefilesIn(top: string, folder: string): Generator<string> {
  let entries: Dirent[];
  try {
    entries = readdirSync(join(top, folder), { withFileTypes: true });
  } catch (error) {
    throw fileError(error, join(top, folder));
  }
  for (const entry of entries) {
    const path = folder ? `${folder}/${entry.name}` : entry.name;
    if (entry.isDirectory() && !SKIPPED.test(path)) yield* makefilesIn(top, path);
    else if (entry.name === "Makefile" || entry.name === "Kbuild") yield path;
  }
}

/** A Linux source tree on disk. */
export function sourceFolder(top: string): SourceTree {
  let makefiles: string[] | undefined;
  return {
    makefiles: () => (makefiles ??= [...makefilesIn(top, "")].sort()),
    read(path) {
      try {
        return readFileSync(join(top, path), "latin1");
      } catch (error) {
        if (["ENOENT", "ENOTDIR", "EISDIR"].includes(errorCode(error) ?? "")) return undefined;
        throw fileError(error, join(top, path));
      }
    },
  };
}
