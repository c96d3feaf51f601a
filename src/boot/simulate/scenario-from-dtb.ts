import type { KernelOptions } from "../../../machines/profiles.js";
import { readDtb } from "../../linux/devicetree/read-dtb.js";
import { openKernel } from "../../linux/drivers/kernel.js";
import { readConfig } from "../../linux/drivers/kernel-config.js";
import type { Scenario } from "../../model/scenario/schema.js";
import { boardBoot } from "./board-boot.js";
import type { Faults } from "./what-if.js";

interface DtbOptions extends Faults, Pick<KernelOptions, "kernel"> {
  /** The text of a `.config`. The board then has that kernel's drivers, and no others. */
  readonly config?: string | undefined;
  /** Modules that never load. */
  readonly blacklist?: readonly string[] | undefined;
}

/** The boot of the board that a DTB describes, as `reprobe run` plays it. */
export function scenarioFromDtb(dtb: Uint8Array, options: DtbOptions = {}): Scenario {
  const { kernel, fail, disable, blacklist } = options;
  const config = options.config === undefined ? undefined : readConfig(options.config);
  const boot = boardBoot(readDtb(dtb), { fail, disable, blacklist }, openKernel({ config, blacklist }));
  return { ...boot.scenario({ kernel }), kernel };
}
