import type { Sysfs } from "../../linux/bundle/sysfs.js";
import type { DeviceTree } from "../../linux/devicetree/tree.js";
import type { ModuleIndex } from "../../linux/drivers/module-index.js";
import type { BootLog } from "../observe/boot-log.js";
import type { LogDigest } from "./log-digest.js";

export type GivenInputs = Omit<Inputs, "logs"> & { readonly logs: readonly (LogDigest | BootLog)[] };

/** All that is known of one boot. Each `file` is the name under which evidence is cited. */
export interface Inputs {
  /** Kernel logs and deferred lists. */
  readonly logs: readonly LogDigest[];
  readonly tree?: { readonly file: string; readonly tree: DeviceTree } | undefined;
  readonly sysfs?: ({ readonly file: string } & Sysfs) | undefined;
  readonly modules?: ModuleIndex | undefined;
}
