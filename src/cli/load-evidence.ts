import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { type Command, InvalidArgumentError } from "commander";
import type { BootChoice } from "../boot/choose-boot.js";
import type { Evidence } from "../boot/evidence.js";
import type { Inputs } from "../boot/explain/inputs.js";
import { readSources } from "../boot/read-sources.js";
import type { FolderFile, Source } from "../boot/sources.js";
import type { Input } from "../text/input.js";
import { InputError } from "../text/input-error.js";
import { fileError } from "./file-error.js";
import { nameOf, readChunks } from "./input-file.js";
import { isModulesFolder, loadModules } from "./load-modules.js";
import { addTreeFlags, loadTree, readTree, type TreeFlags, withOverlays } from "./load-tree.js";
import { warn } from "./terminal.js";

export interface EvidenceFlags extends BootChoice, TreeFlags {
  readonly dtb?: string | undefined;
  readonly modules?: string | undefined;
}

function bootNumber(value: string): number {
  if (!/^[1-9]\d*$/.test(value))
    throw new InvalidArgumentError("Expected a number from 1, for the first boot.");
  return Number(value);
}

/** The flags of every command that reads a real boot. A command that has one of them already keeps it. */
export function addEvidenceFlags(command: Command): Command {
  if (!command.options.some(({ long }) => long === "--modules"))
    command.option("--modules <dir>", "the kernel's modules, to name the one to load");
  return addTreeFlags(command)
    .option("--dtb <file>", "the tree that was booted: a DTB, a DTS or a copy of /proc/device-tree")
    .option("--boot <n>", "which of a log's boots to read, from 1 (default: the last)", bootNumber);
}

/** Opens the files and folders of one boot. A file that is already open may stand for its path. */
export function loadEvidence(
  files: readonly (string | Input)[],
  flags: EvidenceFlags = {},
): Evidence & Pick<Inputs, "modules"> {
  const { dtb } = flags;
  if (dtb === "-" && files.includes("-"))
    throw new InputError("the log and the tree cannot both be standard input");
  const moduleFolders = files.filter((file) => typeof file === "string").filter(isModulesFolder);
  const sources = files.filter((file) => !moduleFolders.some((folder) => folder === file)).map(sourceOf);
  const tree =
    dtb === undefined ? undefined : ({ file: dtb, tree: loadTree(dtb, flags), origin: "given" } as const);
  const evidence = readSources(sources, { ...flags, tree, readTree: (input) => readTree(input, flags) });
  if (flags.overlay && !evidence.tree) throw new InputError("--overlay needs a tree to apply to; add --dtb");
  for (const { kind, text } of evidence.notes) if (kind === "bundle-lacks") warn(text);
  const modules = flags.modules ?? moduleFolders[0];
  return {
    ...evidence,
    tree: evidence.tree && { ...evidence.tree, tree: withOverlays(evidence.tree.tree, flags) },
    modules: modules === undefined ? undefined : loadModules(modules, evidence.release),
  };
}

function sourceOf(file: string | Input): Source {
  if (typeof file !== "string") return { name: file.name, content: file.chunks() };
  try {
    if (file !== "-" && statSync(file).isDirectory()) return { name: file, files: filesIn(file) };
  } catch (error) {
    throw fileError(error, file);
  }
  return { name: nameOf(file), content: readChunks(file) };
}

/** In an order that does not depend on the file system. Links and hidden folders are not followed. */
function* filesIn(top: string, folder = ""): Generator<FolderFile> {
  try {
    const entries = readdirSync(join(top, folder), { withFileTypes: true });
    for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
      const path = folder + entry.name;
      const file = join(top, path);
      if (entry.isFile()) yield { path, size: statSync(file).size, content: readChunks(file) };
      else if (entry.isDirectory() && !entry.name.startsWith(".")) yield* filesIn(top, `${path}/`);
    }
  } catch (error) {
    throw fileError(error, join(top, folder));
  }
}
