import { mkdirSync, readFileSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { basename, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { indexSource } from "../linux/drivers/indexer/index-source.js";
import type { SourceTree } from "../linux/drivers/indexer/source-tree.js";
import { inFile } from "../text/input-error.js";
import { fileError } from "./file-error.js";
import { sourceFolder } from "./source-folder.js";
import { showProgress, warn } from "./terminal.js";

/** A tree that is indexed sooner than this shows no progress. */
const PROGRESS_MS = 1000;

/** Indexes a source tree, with progress on standard error. */
export function indexWithProgress(top: string, tree: SourceTree = sourceFolder(top)): string {
  let shown = Date.now();
  try {
    return inFile(top, () =>
      indexSource(tree, (done, total) => {
        if (Date.now() - shown < PROGRESS_MS) return;
        shown = Date.now();
        showProgress(`Indexing ${top}: ${done} of ${total} files`);
      }),
    );
  } finally {
    showProgress("");
  }
}

/** It changes when the file does. */
function stampOf(path: string): string {
  try {
    const { size, mtimeMs } = statSync(path);
    return `${size} ${mtimeMs}`;
  } catch {
    return "";
  }
}

interface Cached {
  /** Each file that went into the catalogue, and the indexer itself. A new driver changes a Makefile. */
  readonly stamps: readonly (readonly [path: string, stamp: string])[];
  readonly catalogue: string;
}

function cacheFileFor(top: string): string {
  const hash = [...top].reduce((sum, each) => (sum * 31 + each.charCodeAt(0)) >>> 0, 0);
  const home = process.env.XDG_CACHE_HOME || join(homedir(), ".cache");
  return join(home, "reprobe", `${basename(top)}-${hash.toString(16)}.json`);
}

/** A cache that is missing, damaged or out of date is simply made again. */
function readCache(file: string, top: string): string | undefined {
  try {
    const { stamps, catalogue }: Cached = JSON.parse(readFileSync(file, "utf8"));
    const isFresh =
      stamps[0]?.[0] === join(top, "Makefile") && stamps.every(([path, stamp]) => stampOf(path) === stamp);
    return isFresh && typeof catalogue === "string" ? catalogue : undefined;
  } catch {
    return undefined;
  }
}

function writeCache(file: string, cached: Cached): void {
  const temporary = `${file}.${process.pid}`;
  try {
    mkdirSync(dirname(file), { recursive: true });
    try {
      writeFileSync(temporary, JSON.stringify(cached));
      renameSync(temporary, file);
    } finally {
      rmSync(temporary, { force: true });
    }
  } catch (error) {
    warn(
      `${fileError(error, dirname(file)).message}, so the index is not kept; XDG_CACHE_HOME picks another place`,
    );
  }
}

/** The catalogue of a source tree, from the cache if none of its files has changed. */
export function indexedSource(folder: string): string {
  let top: string;
  try {
    top = realpathSync(folder);
  } catch (error) {
    throw fileError(error, folder);
  }
  const file = cacheFileFor(top);
  const cached = readCache(file, top);
  if (cached !== undefined) return cached;

  const stamps = new Map<string, string>();
  const stamp = (path: string) => stamps.set(path, stampOf(path));
  const tree = sourceFolder(folder);
  const catalogue = indexWithProgress(folder, {
    ...tree,
    read(path) {
      const text = tree.read(path);
      if (text !== undefined || path.endsWith(".c")) stamp(join(top, path));
      return text;
    },
  });
  stamp(fileURLToPath(import.meta.url));
  writeCache(file, { stamps: [...stamps], catalogue });
  return catalogue;
}
