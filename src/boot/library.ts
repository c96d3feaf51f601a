import { deriveBoard } from "../linux/board/board.js";
import { graphJson } from "../linux/board/graph-json.js";
import { InputError, inFile } from "../text/input-error.js";
import { bootInputsOf, type Evidence } from "./evidence.js";
import { diagnose as explain } from "./explain/diagnose.js";
import type { Diagnosis } from "./explain/diagnosis.js";
import { importBoot as eventsOf, type ImportedBoot as Imported } from "./observe/import-boot.js";
import { type ReadOptions, readSources } from "./read-sources.js";
import { Sorter } from "./sorter.js";
import { type Content, type FileSource, openFile } from "./sources.js";

/** A file's text or bytes, which may be gzipped. With a name, its lines are cited under that name. */
export type BootFile =
  Content | ArrayBuffer | { readonly name: string; readonly content: Content | ArrayBuffer };

/** The files of one boot. */
export interface BootFiles {
  /** Kernel logs, `devices_deferred`, bundles and tars, told apart by content. */
  readonly logs: readonly BootFile[];
  /** The DTB that was booted. */
  readonly tree?: BootFile | undefined;
  /** The kernel's `.config`. */
  readonly config?: BootFile | undefined;
  /** Which of a log's boots to take, from 1. The last by default. */
  readonly boot?: number | undefined;
}

/** `boots` is how many the log holds. */
export type ImportedBoot = Omit<Imported, "reading"> & { readonly boots: number };

export type BoardGraph = ReturnType<typeof graphJson>;

function sourceOf(file: BootFile, name: string): FileSource {
  if (file instanceof ArrayBuffer) return { name, content: new Uint8Array(file) };
  if (typeof file === "string" || (file instanceof Object && Symbol.iterator in file))
    return { name, content: file };
  if (file?.content === undefined)
    throw new InputError(`expected text, bytes or { name, content }, but got ${String(file)}`, {
      file: name,
    });
  return sourceOf(file.content, file.name);
}

function evidenceOf({ logs, tree, config, boot }: BootFiles, options?: ReadOptions): Evidence {
  if (!Array.isArray(logs)) throw new InputError("expected logs to be an array, as in { logs: [text] }");
  const sources = logs.map((log, i) => sourceOf(log, logs.length > 1 ? `log ${i + 1}` : "log"));
  return readSources(sources, {
    ...options,
    boot,
    configFile: config === undefined ? undefined : sourceOf(config, "config"),
    tree: tree === undefined ? undefined : sourceOf(tree, "tree"),
  });
}

/** The root cause of each stuck device, as `reprobe why --json` prints it. */
export const diagnose = (files: BootFiles): Diagnosis => explain(evidenceOf(files));

/** A boot as an event log, with what `reprobe import` measures. */
export function importBoot(files: BootFiles): ImportedBoot {
  const evidence = evidenceOf(files, { everyProbe: true });
  const { reading, ...imported } = eventsOf(bootInputsOf(evidence));
  return { ...imported, boots: evidence.boots };
}

/** A board's devices and their suppliers, as `reprobe graph --json` prints them. */
export function boardGraph(dtb: BootFile): BoardGraph {
  const { file, tree } = new Sorter({}).readTree(openFile(sourceOf(dtb, "tree")));
  return graphJson(inFile(file, () => deriveBoard(tree)));
}
