import type { KernelOptions } from "../../../machines/profiles.js";
import type { Board, BoardDevice } from "../../linux/board/board.js";
import type { DeviceTree } from "../../linux/devicetree/tree.js";
import type { Kernel } from "../../linux/drivers/kernel.js";
import { kernelNotes } from "../../linux/drivers/kernel-notes.js";
import type { Scenario } from "../../model/scenario/schema.js";
import { boardOfKernel } from "./board-of-kernel.js";
import { boardScenario } from "./board-scenario.js";
import { missingDrivers } from "./costs.js";
import { fitDrivers } from "./fitted-board.js";
import { type MissingRow, missingRow } from "./missing-drivers.js";
import { type ModuleChoices, timingOf } from "./module-choices.js";
import { type Faults, withFaults } from "./what-if.js";

/** A board, ready to boot. */
export interface BoardBoot {
  /** Its steps depend on the profile and the timeout. */
  scenario(options: KernelOptions): Scenario;
  /** The same without its faults, if it was given any. */
  readonly healthy?: ((options: KernelOptions) => Scenario) | undefined;
  /** The drivers that the kernel lacks, where that is known. */
  readonly missing?: readonly MissingRow[] | undefined;
  /** The devices that stay unbound for no other reason than that they have no driver, or need none. */
  readonly driverless?: ReadonlySet<string> | undefined;
  /** What limits the answer, or could not be taken as it was given. */
  readonly notes?: readonly string[] | undefined;
}

/** Without a configuration, every device has a driver unless that is blacklisted. */
export function boardBoot(tree: DeviceTree, choices: Faults & ModuleChoices, kernel: Kernel): BoardBoot {
  const { blacklist, late, initramfs, fail, disable } = choices;
  const healthy = boardOfKernel(tree, kernel);
  const faulty = withFaults(healthy, choices);
  const isFitted = kernel.config || blacklist || late || initramfs;

  function prepare(board: Board, failing?: ReadonlySet<BoardDevice>) {
    const fitted = isFitted ? fitDrivers(board, kernel, { isTrusting: !kernel.config }) : undefined;
    const { timing, notes } = timingOf(healthy, board, fitted, choices);
    const given = { ...timing, fitted, failing, modules: kernel.modules };
    return {
      fitted,
      notes,
      scenario: (options: KernelOptions) => boardScenario(board, { ...options, ...given }),
    };
  }

  const { fitted, notes, scenario } = prepare(faulty.board, faulty.failing);
  const driverless = fitted?.devices.filter((device) => fitted.lacksDriver(device) || !device.needsDriver);
  return {
    scenario,
    healthy: fail || disable ? prepare(healthy).scenario : undefined,
    missing: fitted && missingDrivers(fitted).map((missing) => missingRow(kernel, missing)),
    driverless: new Set(driverless?.map(({ name }) => name)),
    notes: [...(fitted ? kernelNotes(kernel) : []), ...faulty.notes, ...notes],
  };
}
