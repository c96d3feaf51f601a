import { isDts } from "../linux/devicetree/dts.js";
import { TREE_LIMITS } from "../linux/devicetree/limits.js";
import { isDtb, readDtb } from "../linux/devicetree/read-dtb.js";
import type { DeviceTree } from "../linux/devicetree/tree.js";
import { isEventLog } from "../model/event-log/header.js";
import type { Input } from "../text/input.js";
import { InputError, inFile } from "../text/input-error.js";
import { counted } from "../text/styled.js";
import { decodeText } from "../text/text.js";
import { type BootChoice, type ChosenBoot, chooseBoot } from "./choose-boot.js";
import type { Evidence, EvidenceTree, InputNote } from "./evidence.js";
import { type Source, visit } from "./sources.js";

export interface ReadOptions extends BootChoice {
  /** A tree that was named as such. It is taken over any that a bundle, a folder or a tar holds. */
  readonly tree?: EvidenceTree | undefined;
  /** Reads a DTB or a DTS. Without it only a DTB can be read, since a DTS takes `dtc`. */
  readonly readTree?: ((input: Input) => DeviceTree) | undefined;
}

const EXPECTED =
  "expected the output of dmesg, devices_deferred, a device tree or a bundle from `reprobe collect`";
const CONFIG = /^(?:#.*\n|\n)*(?:CONFIG_\w+=|# CONFIG_\w+ is not set)/;
const MAX_CONFIG_BYTES = 16 << 20;

const LACKS: Record<string, string> = {
  deferred: "has no devices_deferred; mount debugfs and collect it again, as root",
  log: "has no kernel log; collect it again as root",
};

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
    throw new InputError(`a second ${this.what}, after ${first.file}; give the one that was booted`, {
      file: second.file,
    });
  }
}

/**
 * The one way in. Reads any mix of kernel logs, deferred lists, bundles, a tree and a config, plain or in
 * gzip, tars and folders. It tells them apart by content, and gives what they say of one boot.
 */
export function readSources(sources: Iterable<Source>, options: ReadOptions = {}): Evidence {
  const { boot, readTree = readBlob } = options;
  if (boot !== undefined && !(Number.isInteger(boot) && boot > 0))
    throw new InputError(`expected a boot's number, from 1, but got ${boot}`);
  const texts: ChosenBoot[] = [];
  const notes: InputNote[] = [];
  const trees = new OneOf<EvidenceTree>("device tree");
  const configs = new OneOf<{ file: string; text: string }>("kernel config");
  if (options.tree) trees.add(options.tree, true);

  function file(input: Input, isNamed: boolean): boolean {
    const { name: file, head } = input;
    if (isDtb(head) || (isNamed && isDts(head)))
      return trees.add({ file, tree: readTree(input), origin: "given" }, isNamed);
    const start = decodeText(head);
    if (CONFIG.test(start))
      return configs.add({ file, text: decodeText(input.bytes(MAX_CONFIG_BYTES)) }, isNamed);
    if (isEventLog(start)) return refuse(isNamed, file, "this is an event log already; try `reprobe replay`");
    const text = chooseBoot(input, options);
    if (text.understood === "nothing")
      return refuse(
        isNamed,
        file,
        head.length === 0 ? "the file is empty" : `no kernel messages here; ${EXPECTED}`,
      );
    // Files that merely lie side by side must show that they are of one boot.
    const other = texts.find(
      ({ boots, fingerprint }) =>
        boots > 0 && text.boots > 0 && !(fingerprint.isSameBoot(text.fingerprint) ?? isNamed),
    );
    const conflict = `this and ${other?.file} seem to be logs of different boots; give one boot at a time`;
    if (other && !isNamed) throw new InputError(conflict, { file });
    if (other) notes.push({ kind: "mixed-boots", file, text: `${file}: ${conflict}` });
    return texts.push(text) > 0;
  }
  for (const source of sources)
    visit(source, { file, liveTree: (file, tree) => trees.add({ file, tree, origin: "live" }, false) });

  checkTexts(texts, boot);
  const [bundled, second] = texts.flatMap(({ file, bundle }) => (bundle ? { file, ...bundle } : []));
  if (second)
    throw new InputError(`a second bundle, after ${bundled?.file}; give one boot at a time`, {
      file: second.file,
    });
  const lacks = (bundled?.missing ?? []).flatMap((part): InputNote[] =>
    bundled && LACKS[part]
      ? [{ kind: "bundle-lacks", file: bundled.file, text: `${bundled.file} ${LACKS[part]}` }]
      : [],
  );
  const logs = texts.map(({ log }) => log);
  return {
    logs,
    release: logs.find(({ release }) => release)?.release,
    boots: texts.reduce((most, { boots }) => Math.max(most, boots), 0),
    tree: trees.get() ?? (bundled?.tree && { file: bundled.file, tree: bundled.tree, origin: "boot-time" }),
    sysfs: bundled && { file: bundled.file, ...bundled.sysfs },
    config: configs.get(),
    blacklist: [],
    notes: [...texts.flatMap(({ notes }) => notes), ...notes, ...lacks],
  };
}

function refuse(isNamed: boolean, file: string, reason: string): false {
  if (isNamed) throw new InputError(reason, { file });
  return false;
}

/** Text that says nothing is never taken for a boot on which all is well. */
function checkTexts(texts: readonly ChosenBoot[], boot: number | undefined): void {
  const [longest] = texts.toSorted((a, b) => b.boots - a.boots);
  const file = longest?.file;
  if (!texts.some(({ understood }) => understood === "something")) {
    const reason = longest?.boots
      ? "none of these lines is a kernel message about a boot or a device; give the whole of dmesg, as it was printed"
      : `nothing here says how the boot went; add the kernel log${longest ? "" : " or devices_deferred"}`;
    throw new InputError(reason, { file });
  }
  const count = Math.max(longest?.boots ?? 0, 1);
  if (boot !== undefined && boot > count)
    throw new InputError(`there is no boot ${boot}: this holds ${counted(count, "boot")}`, { file });
}

export function readBlob(input: Input): DeviceTree {
  return inFile(input.name, () => {
    if (isDts(input.head))
      throw new InputError("this is a tree's source; compile it first: dtc -o board.dtb FILE");
    return readDtb(input.bytes(TREE_LIMITS.bytes));
  });
}
