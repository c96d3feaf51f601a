import { isDts } from "../linux/devicetree/dts.js";
import { TREE_LIMITS } from "../linux/devicetree/limits.js";
import { isOverlay } from "../linux/devicetree/overlay.js";
import { dtbsAfter, isDtb, readDtb } from "../linux/devicetree/read-dtb.js";
import type { DeviceTree } from "../linux/devicetree/tree.js";
import { isKernelConfig } from "../linux/drivers/kernel-config.js";
import { type ModuleIndex, readModuleIndex } from "../linux/drivers/module-index.js";
import { isEventLog } from "../model/event-log/header.js";
import type { Input } from "../text/input.js";
import { InputError, inFile } from "../text/input-error.js";
import { decodeText } from "../text/text.js";
import { type BootChoice, type ChosenBoot, chooseBoot } from "./choose-boot.js";
import type { EvidenceTree, InputNote } from "./evidence.js";
import type { Visitor } from "./sources.js";

export interface SortOptions extends BootChoice {
  /** Compiles a DTS, which takes `dtc`. Without it only a DTB can be read. */
  readonly readDts?: ((input: Input) => DeviceTree) | undefined;
}

const NO_KERNEL_LINES =
  "no kernel messages here; expected the output of dmesg, devices_deferred, a device tree or a bundle from `reprobe collect`";
const MAX_TEXT_BYTES = 64 << 20;
/** Of all that is read, only these are told by name: most are bare lists of paths. */
const MODULE_INDEX = /^(.*?)modules\.(alias|builtin|builtin\.modinfo|dep|softdep)$/;
const MAY_BE_LOG = /(?:log|dmesg|journal|console|deferred|\.txt)[^/]*$/i;

const textOf = (input: Input) => decodeText(input.bytes(MAX_TEXT_BYTES));

/** Things of which a boot has one. What was named comes before what merely lay in a folder or a tar. */
class OneOf<T extends { readonly file: string }> {
  private readonly named: T[] = [];
  private readonly found: T[] = [];

  constructor(private readonly what: string) {}

  add(item: T, isNamed: boolean): true {
    (isNamed ? this.named : this.found).push(item);
    return true;
  }

  get(): T | undefined {
    const [first, second] = this.named.length > 0 ? this.named : this.found;
    if (!first || !second) return first;
    const reason = `a second ${this.what}, after ${first.file}; give the one that was booted`;
    throw new InputError(reason, { file: second.file });
  }
}

/** Tells each file's kind by its content, and reads it as that. */
export class Sorter implements Visitor {
  readonly texts: ChosenBoot[] = [];
  readonly trees = new OneOf<EvidenceTree>("device tree");
  readonly overlays: EvidenceTree[] = [];
  readonly configs = new OneOf<{ readonly file: string; readonly text: string }>("kernel config");
  readonly notes: InputNote[] = [];
  private readonly indexes = new Map<string, Map<string, string>>();

  constructor(private readonly options: SortOptions) {}

  file(input: Input, isNamed: boolean): boolean {
    const { name: file, head } = input;
    if (isDtb(head) || (isNamed && isDts(head))) return this.tree(input, isNamed);
    const [, folder = "", index] = MODULE_INDEX.exec(file) ?? [];
    if (index) {
      this.indexes.set(folder, (this.indexes.get(folder) ?? new Map()).set(index, textOf(input)));
      return true;
    }
    const start = decodeText(head);
    if (isKernelConfig(start)) return this.readConfig(input, isNamed);
    const complaint = isEventLog(start)
      ? "this is an event log already; try `reprobe replay`"
      : this.text(input, isNamed);
    if (complaint && isNamed) throw new InputError(complaint, { file });
    return complaint === undefined;
  }

  liveTree(file: string, tree: DeviceTree): void {
    this.trees.add({ file, tree, origin: "live" }, false);
  }

  skipped({ file = "", message }: InputError): void {
    if (MAY_BE_LOG.test(file)) this.notes.push({ kind: "skipped", file, text: `not read: ${message}` });
  }

  modules(): { readonly file: string; readonly index: ModuleIndex } | undefined {
    const sets = [...this.indexes].filter(([, files]) => files.has("alias"));
    const release = this.texts.find(({ log }) => log.release)?.log.release;
    const [folder, files] =
      (sets.length === 1 ? sets[0] : sets.find(([path]) => path.endsWith(`/${release}/`))) ?? [];
    if (folder === undefined || !files) return undefined;
    const index = readModuleIndex({
      alias: files.get("alias") ?? "",
      builtin: files.get("builtin"),
      builtinModinfo: files.get("builtin.modinfo"),
      dep: files.get("dep"),
      softdep: files.get("softdep"),
      release: /\/(\d+\.\d+[^/]*)\/$/.exec(folder)?.[1],
    });
    return { file: `${folder}modules.alias`, index };
  }

  readConfig(input: Input, isNamed: boolean): true {
    return this.configs.add({ file: input.name, text: textOf(input) }, isNamed);
  }

  /** Reads a DTB or a DTS. */
  readTree(input: Input): EvidenceTree {
    const { name: file, head } = input;
    const { readDts } = this.options;
    if (isDts(head)) {
      if (readDts) return { file, tree: readDts(input), origin: "given" };
      throw new InputError("this is a tree's source; compile it first: dtc -o board.dtb FILE", { file });
    }
    const bytes = input.bytes(TREE_LIMITS.bytes);
    const tree = inFile(file, () => readDtb(bytes));
    const more = dtbsAfter(bytes);
    if (more > 0)
      this.notes.push({
        kind: "more-trees",
        file,
        text: `${file} holds ${more + 1} DTBs; only the first is read`,
      });
    return { file, tree, origin: "given" };
  }

  /** An overlay that merely lies in a folder may never have been applied. */
  private tree(input: Input, isNamed: boolean): boolean {
    const tree = this.readTree(input);
    return isOverlay(tree.tree) ? isNamed && this.overlays.push(tree) > 0 : this.trees.add(tree, isNamed);
  }

  /** Reads a console's text, or says why it is none. */
  private text(input: Input, isNamed: boolean): string | undefined {
    const { name: file, head } = input;
    const text = chooseBoot(input, this.options);
    // Any table may look like a list.
    const isStray = !isNamed && text.boots === 0 && !text.bundle && !MAY_BE_LOG.test(file);
    if (text.understood === "nothing" || isStray)
      return head.length === 0 ? "the file is empty" : NO_KERNEL_LINES;
    // Logs that merely lie side by side must show that they are of one boot.
    const other = this.texts.find(
      ({ boots, fingerprint }) =>
        boots > 0 && text.boots > 0 && !(fingerprint.isSameBoot(text.fingerprint) ?? isNamed),
    );
    const conflict = `this and ${other?.file} seem to be logs of different boots; give one boot at a time`;
    if (other && !isNamed) throw new InputError(conflict, { file });
    if (other) this.notes.push({ kind: "mixed-boots", file, text: `${file}: ${conflict}` });
    this.texts.push(text);
    return undefined;
  }
}
