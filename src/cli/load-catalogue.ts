import type { Command } from "commander";
import { readCatalogue } from "../linux/drivers/catalogue.js";
import { type Kernel, openKernel } from "../linux/drivers/kernel.js";
import { type KernelConfig, readConfig } from "../linux/drivers/kernel-config.js";
import type { ModuleIndex } from "../linux/drivers/module-index.js";
import { loadConfig } from "./load-config.js";
import { configBeside, loadModules, modulesFolder } from "./load-modules.js";
import { sourceFolder } from "./source-folder.js";
import { indexedSource } from "./source-index.js";

export interface KernelFlags {
  readonly config?: string | undefined;
  readonly modules?: string | undefined;
  readonly source?: string | undefined;
}

/** What the other inputs say of the kernel. The flags come first. */
export interface KernelHints {
  /** Picks one among several folders of modules. */
  readonly release?: string | undefined;
  /** The text of a configuration, as from a bundle. */
  readonly config?: string | undefined;
  readonly modules?: ModuleIndex | undefined;
  readonly blacklist?: readonly string[] | undefined;
}

export function addKernelFlags(command: Command): Command {
  if (command.options.some(({ long }) => long === "--config")) return command;
  return command
    .option("--config <file>", "the kernel's .config or config.gz, to know which drivers it has")
    .option("--modules <dir>", "the kernel's modules, as in /lib/modules; a config beside them is used too")
    .option("--source <dir>", "the kernel's source tree, to know its drivers rather than mainline's");
}

/** Reads all that the flags name. With none, the kernel is mainline in an unknown configuration. */
export function loadKernel(flags: KernelFlags, hints: KernelHints = {}): Kernel {
  const folder = flags.modules === undefined ? undefined : modulesFolder(flags.modules, hints.release);
  function config(): KernelConfig | undefined {
    if (flags.config !== undefined) return loadConfig(flags.config);
    if (hints.config !== undefined) return readConfig(hints.config);
    const beside = folder === undefined ? undefined : configBeside(folder);
    return beside === undefined ? undefined : loadConfig(beside);
  }
  const { source } = flags;
  return openKernel({
    config: config(),
    modules: folder === undefined ? hints.modules : loadModules(folder),
    blacklist: hints.blacklist,
    catalogue: source === undefined ? undefined : readCatalogue(indexedSource(source)),
    readSource: source === undefined ? undefined : sourceFolder(source).read,
  });
}
