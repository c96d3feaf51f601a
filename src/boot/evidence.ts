import { deriveBoard } from "../linux/board/board.js";
import type { Sysfs } from "../linux/bundle/sysfs.js";
import type { DeviceTree } from "../linux/devicetree/tree.js";
import type { Kernel } from "../linux/drivers/kernel.js";
import type { Damage } from "../linux/kernel-log/unwrap/damage.js";
import { inFile } from "../text/input-error.js";
import type { BootLog } from "./observe/boot-log.js";
import type { BootInputs } from "./observe/reading.js";

/** Something that the reader should know about how an input was taken. `text` is a whole sentence. */
export interface InputNote {
  readonly kind:
    | Damage["kind"]
    | "boots"
    | "other-boot-stuck"
    | "bundle-lacks"
    | "mixed-boots"
    | "more-trees"
    | "skipped";
  readonly file: string;
  readonly text: string;
}

export interface EvidenceTree {
  readonly file: string;
  readonly tree: DeviceTree;
  /**
   * `live`: what the kernel had when it was copied. `boot-time`: a bundle's blob from the boot loader, which
   * lacks the overlays that were applied later. `given`: a file, which may be either or neither.
   */
  readonly origin: "given" | "boot-time" | "live";
}

/** All that the sources say of one boot. Each `file` is the name under which it is cited. */
export interface Evidence {
  /** The chosen boot of each log, and each list. */
  readonly logs: readonly BootLog[];
  readonly release: string | undefined;
  /** How many boots the log holds. Of several logs, the one with the most counts. */
  readonly boots: number;
  readonly tree: EvidenceTree | undefined;
  readonly sysfs: ({ readonly file: string } & Sysfs) | undefined;
  /** Its drivers, by the catalogue, the config, the modules and the blacklists. */
  readonly kernel: Kernel;
  /** The folder of modules that was given, and the release that it is of, if that shows. */
  readonly modulesFrom?: BootInputs["modules"];
  readonly notes: readonly InputNote[];
}

/** What `readBoot` and `importBoot` take. */
export function bootInputsOf({ logs, tree, sysfs, kernel, modulesFrom }: Evidence): BootInputs {
  const board = tree && {
    file: tree.file,
    board: inFile(tree.file, () => deriveBoard(tree.tree, { catalogue: kernel.catalogue })),
  };
  return { logs, tree: board, sysfs, modules: modulesFrom };
}
