import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { Command, InvalidArgumentError } from "commander";
import type { BootChoice } from "../boot/choose-boot.js";
import type { Evidence } from "../boot/evidence.js";
import { readSources } from "../boot/read-sources.js";
import type { FolderFile, Source } from "../boot/sources.js";
import type { Input } from "../text/input.js";
import { InputError } from "../text/input-error.js";
import { fileError } from "./file-error.js";
import { nameOf, readChunks } from "./input-file.js";
import { addKernelFlags, type KernelFlags, loadKernel } from "./load-catalogue.js";
import { isModulesFolder } from "./load-modules.js";
import { addTreeFlags, loadTree, readTree, type TreeFlags, withOverlays } from "./load-tree.js";
import { warn } from "./terminal.js";

export interface EvidenceFlags extends BootChoice, TreeFlags, KernelFlags {
  readonly dtb?: string | undefined;
}

function bootNumber(value: string): number {
  if (!/^[1-9]\d*$/.test(value))
    throw new InvalidArgumentError("Expected a number from 1, for the first boot.");
  return Number(value);
}

/** The flags of every command that reads a real boot. A command that has some of them already keeps those. */
export function addEvidenceFlags(command: Command): Command {
  const all = new Command().option(
    "--dtb <file>",
    "the tree that was booted: a DTB, a DTS or a copy of /proc/device-tree",
  );
  addKernelFlags(addTreeFlags(all)).option(
    "--boot <n>",
    "which of a log's boots to read, from 1 (default: the last)",
    bootNumber,
  );
  for (const option of all.options)
    if (!command.options.some(({ long }) => long === option.long)) command.addOption(option);
  return command;
}

/** Opens the files and folders of one boot. A file that is already open may stand for its path. */
export function loadEvidence(files: readonly (string | Input)[], flags: EvidenceFlags = {}): Evidence {
  const { dtb } = flags;
  if (dtb === "-" && files.includes("-"))
    throw new InputError("the log and the tree cannot both be standard input");
  // Beside other inputs, a folder with modules is not searched: it may be a whole root file system.
  const folder =
    files.length > 1 ? files.filter((file) => typeof file === "string").find(isModulesFolder) : undefined;
  const modules = flags.modules ?? folder;
  const evidence = readSources(files.filter((file) => file !== folder).map(sourceOf), {
    ...flags,
    tree: dtb === undefined ? undefined : { file: dtb, tree: loadTree(dtb, flags), origin: "given" },
    readDts: (input) => readTree(input, flags),
    kernel: (findings) => loadKernel({ ...flags, modules }, findings),
  });
  const { tree, kernel, notes } = evidence;
  if (flags.overlay && !tree) throw new InputError("--overlay needs a tree to apply to; add --dtb");
  for (const { kind, text } of notes) if (kind === "bundle-lacks") warn(text);
  return {
    ...evidence,
    tree: tree && { ...tree, tree: withOverlays(tree.tree, flags) },
    modulesFrom:
      modules === undefined ? evidence.modulesFrom : { file: modules, release: kernel.modules?.release },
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
