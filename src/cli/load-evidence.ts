import { existsSync, statSync } from "node:fs";
import { basename } from "node:path";
import type { Inputs } from "../boot/explain/inputs.js";
import { type LogDigest, LogDigester } from "../boot/explain/log-digest.js";
import { isBundle, readBundle } from "../linux/bundle/read-bundle.js";
import type { Fact } from "../linux/kernel-log/facts.js";
import { readKernelLog } from "../linux/kernel-log/read-kernel-log.js";
import { InputError, inFile } from "../text/input-error.js";
import { decodeChunks, decodeText } from "../text/text.js";
import { type InputFile, openInput } from "./input-file.js";
import { isModulesFolder, loadModules } from "./load-modules.js";
import { isTree, isTreeFolder, loadTree, readTree } from "./load-tree.js";
import { warn } from "./terminal.js";

export interface EvidenceOptions {
  readonly dtb?: string | undefined;
  readonly modules?: string | undefined;
  /** Sees every fact of every boot as it is read, where the result keeps only a digest of the last. */
  readonly onFact?: (fact: Fact, file: string) => void;
}

const NO_KERNEL_LINES =
  "no kernel messages here; expected the output of dmesg, devices_deferred, a device tree or a bundle from `reprobe collect`";

/**
 * Reads any mix of kernel logs, deferred lists, a tree, a modules folder and a bundle, telling them apart by
 * content. A file that is already open may stand for its path.
 */
export function loadEvidence(files: readonly (string | InputFile)[], options: EvidenceOptions = {}): Inputs {
  const logs: LogDigest[] = [];
  const trees = options.dtb === undefined ? [] : [{ file: options.dtb, tree: loadTree(options.dtb) }];
  let bundled: Pick<Inputs, "tree" | "sysfs"> = {};
  let modules = options.modules;

  for (const file of files) {
    if (typeof file === "string" && file !== "-" && existsSync(file) && statSync(file).isDirectory()) {
      if (isTreeFolder(file)) trees.push({ file, tree: loadTree(file) });
      else if (isModulesFolder(file)) modules ??= file;
      else
        throw new InputError("this folder holds neither a device tree nor modules; name the files in it", {
          file,
        });
      continue;
    }
    const input = typeof file === "string" ? openInput(file) : file;
    const { name } = input;
    if (isTree(input.head)) {
      trees.push({ file: name, tree: readTree(input) });
      continue;
    }
    const digester = new LogDigester(name);
    const add = (fact: Fact) => {
      digester.add(fact);
      options.onFact?.(fact, name);
    };
    if (isBundle(decodeText(input.head))) {
      if (bundled.sysfs)
        throw new InputError(`a second bundle, after ${bundled.sysfs.file}; give one boot at a time`, {
          file: name,
        });
      const { tree, sysfs, missing } = inFile(name, () => readBundle(decodeChunks(input.chunks()), add));
      bundled = { tree: tree && { file: name, tree }, sysfs: { file: name, ...sysfs } };
      if (missing.includes("deferred"))
        warn(`${name} has no devices_deferred; mount debugfs and collect it again, as root`);
      if (missing.includes("log")) warn(`${name} has no kernel log; collect it again as root`);
    } else if (!readLog(input, add)) {
      throw new InputError(input.head.length === 0 ? "the file is empty" : NO_KERNEL_LINES, { file: name });
    }
    logs.push(digester.finish());
  }

  const [tree = bundled.tree, second] = trees;
  if (second)
    throw new InputError(`a second device tree, after ${tree?.file}; give the one that was booted`, {
      file: second.file,
    });
  const facts = logs.flatMap((log) => log.facts);
  if (!bundled.sysfs && facts.every(({ kind, text }) => kind === "deferred-list" && text === "")) {
    throw new InputError(
      `nothing here says how the boot went; add the kernel log${logs.length > 0 ? "" : " or devices_deferred"}`,
      {
        file: logs[0]?.file,
      },
    );
  }
  const release = facts.find((fact) => fact.kind === "version")?.release;
  return {
    logs,
    tree,
    sysfs: bundled.sysfs,
    modules: modules === undefined ? undefined : loadModules(modules, release),
  };
}

/** Whether the file held anything of the kernel's. */
function readLog(input: InputFile, add: (fact: Fact) => void): boolean {
  // An empty list is good news, but has no content to be known by.
  if (/deferred/i.test(basename(input.name)) && decodeText(input.head).trim() === "") {
    add({ kind: "deferred-list", line: 1, time: undefined, text: "" });
    return true;
  }
  let isEmpty = true;
  for (const fact of readKernelLog(decodeChunks(input.chunks()))) {
    add(fact);
    isEmpty = false;
  }
  return !isEmpty;
}
