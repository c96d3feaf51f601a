import type { Sysfs } from "../linux/bundle/sysfs.js";
import type { DeviceTree } from "../linux/devicetree/tree.js";
import type { Damage } from "../linux/kernel-log/damage.js";
import type { LogDigest } from "./explain/log-digest.js";

/** Something that the reader should know about how an input was taken. `text` is a whole sentence. */
export interface InputNote {
  readonly kind: Damage["kind"] | "boots" | "other-boot-stuck" | "bundle-lacks" | "mixed-boots" | "skipped";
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
  readonly logs: readonly LogDigest[];
  readonly release: string | undefined;
  /** How many boots the log holds. Of several logs, the one with the most counts. */
  readonly boots: number;
  readonly tree: EvidenceTree | undefined;
  readonly sysfs: ({ readonly file: string } & Sysfs) | undefined;
  readonly config: { readonly file: string; readonly text: string } | undefined;
  /** The modules that the board's modprobe.d keeps from loading. */
  readonly blacklist: readonly string[];
  readonly notes: readonly InputNote[];
}
