import { applyOverlay } from "../linux/devicetree/overlay.js";
import { type Kernel, openKernel } from "../linux/drivers/kernel.js";
import { readConfig } from "../linux/drivers/kernel-config.js";
import { blacklistIn, type ModuleIndex } from "../linux/drivers/module-index.js";
import { InputError, inFile } from "../text/input-error.js";
import { counted } from "../text/styled.js";
import type { ChosenBoot } from "./choose-boot.js";
import type { Evidence, EvidenceTree, InputNote } from "./evidence.js";
import { Sorter, type SortOptions } from "./sorter.js";
import { type FileSource, openFile, type Source, visit } from "./sources.js";

/** What the sources say of the kernel that was booted. */
export interface KernelFindings {
  readonly release: string | undefined;
  readonly config: string | undefined;
  readonly modules: ModuleIndex | undefined;
  readonly blacklist: readonly string[];
}

export interface ReadOptions extends SortOptions {
  /** A tree that was named as such. It is taken over any that a bundle, a folder or a tar holds. */
  readonly tree?: EvidenceTree | FileSource | undefined;
  /** A config that was named as such. */
  readonly configFile?: FileSource | undefined;
  /** For a caller that knows more of the kernel than the sources do. */
  readonly kernel?: ((findings: KernelFindings) => Kernel) | undefined;
}

const LACKS = new Map([
  ["deferred", "has no devices_deferred; mount debugfs and collect it again, as root"],
  ["log", "has no kernel log; collect it again as root"],
]);

const kernelOf = ({ config, modules, blacklist }: KernelFindings): Kernel =>
  openKernel({ config: config === undefined ? undefined : readConfig(config), modules, blacklist });

/**
 * The one way in. Reads any mix of kernel logs, deferred lists, bundles, a tree, overlays, a config and module
 * indexes, plain or in gzip, tars and folders. It tells them apart by content, and gives what they say of one boot.
 */
export function readSources(sources: Iterable<Source>, options: ReadOptions = {}): Evidence {
  const { boot, tree, configFile } = options;
  if (boot !== undefined && !(Number.isInteger(boot) && boot > 0))
    throw new InputError(`expected a boot's number, from 1, but got ${boot}`);
  const sorted = new Sorter(options);
  if (tree) sorted.trees.add("content" in tree ? sorted.readTree(openFile(tree)) : tree, true);
  if (configFile) sorted.readConfig(openFile(configFile), true);
  for (const source of sources) visit(source, sorted);

  const { texts } = sorted;
  checkTexts(sorted, boot);
  const bundle = onlyBundle(texts);
  const lacks = (bundle?.missing ?? []).flatMap((part): InputNote[] =>
    bundle && LACKS.has(part)
      ? [{ kind: "bundle-lacks", file: bundle.file, text: `${bundle.file} ${LACKS.get(part)}` }]
      : [],
  );
  const logs = texts.map(({ log }) => log);
  const release = logs.find(({ release }) => release)?.release;
  const config =
    sorted.configs.get() ?? (bundle?.config ? { file: bundle.file, text: bundle.config } : undefined);
  const modules = sorted.modules();
  const findings = {
    release,
    config: config?.text,
    modules: modules?.index,
    blacklist: blacklistIn(bundle?.modprobe ?? ""),
  };
  const open = () => (options.kernel ?? kernelOf)(findings);
  return {
    logs,
    release,
    boots: texts.reduce((most, { boots }) => Math.max(most, boots), 0),
    tree: overlaid(
      sorted.trees.get() ?? (bundle?.tree && { file: bundle.file, ...bundle.tree }),
      sorted.overlays,
    ),
    sysfs: bundle && { file: bundle.file, ...bundle.sysfs },
    kernel: config ? inFile(config.file, open) : open(),
    modulesFrom: modules && { file: modules.file, release: modules.index.release },
    notes: [...texts.flatMap(({ notes }) => notes), ...sorted.notes, ...lacks],
  };
}

/** Text that says nothing is never taken for a boot on which all is well. */
function checkTexts({ texts, trees }: Sorter, boot: number | undefined): void {
  const [longest] = texts.toSorted((a, b) => b.boots - a.boots);
  const file = (longest ?? trees.get())?.file;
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

function onlyBundle(texts: readonly ChosenBoot[]) {
  const [first, second] = texts.flatMap(({ file, bundle }) => (bundle ? { file, ...bundle } : []));
  if (!second) return first;
  throw new InputError(`a second bundle, after ${first?.file}; give one boot at a time`, {
    file: second.file,
  });
}

function overlaid(
  base: EvidenceTree | undefined,
  overlays: readonly EvidenceTree[],
): EvidenceTree | undefined {
  return overlays.reduce((under, { file, tree }) => {
    if (!under) throw new InputError("this is an overlay; add the tree that it applies to", { file });
    return {
      file: under.file,
      origin: under.origin,
      tree: inFile(file, () => applyOverlay(under.tree, tree)),
    };
  }, base);
}
