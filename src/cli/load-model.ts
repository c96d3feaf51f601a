import { type BoardBoot, boardBoot } from "../boot/simulate/board-boot.js";
import type { ModuleChoices } from "../boot/simulate/module-choices.js";
import type { Faults } from "../boot/simulate/what-if.js";
import type { DeviceTree } from "../linux/devicetree/tree.js";
import type { Kernel } from "../linux/drivers/kernel.js";
import { isEventLog } from "../model/event-log/header.js";
import { checkScenario } from "../model/scenario/check-scenario.js";
import { parseScenario } from "../model/scenario/parse-scenario.js";
import { SCENARIO_LIMITS, type Scenario } from "../model/scenario/schema.js";
import type { Input } from "../text/input.js";
import { InputError, inFile } from "../text/input-error.js";
import { decodeText } from "../text/text.js";
import { openInput } from "./input-file.js";
import { type KernelFlags, loadKernel } from "./load-catalogue.js";
import { isTree, isTreeFolder, loadTree, readTree, type TreeFlags, withOverlays } from "./load-tree.js";
import { warn } from "./terminal.js";

export interface BoardFlags extends Faults, ModuleChoices, TreeFlags, KernelFlags {}

const FOR_A_TREE = [
  "fail",
  "disable",
  "overlay",
  "config",
  "modules",
  "source",
  "blacklist",
  "late",
  "root",
  "initramfs",
] as const;

/** Something to run: a scenario, or a board's boot. */
export interface Model extends BoardBoot {
  readonly name: string;
}

/** Several boards share one kernel, whose configuration may be on standard input. */
const kernels = new WeakMap<BoardFlags, Kernel>();

function boardModel(name: string, tree: DeviceTree, flags: BoardFlags): Model {
  if (flags.initramfs && flags.root === undefined)
    throw new InputError("--initramfs names what loads before the root device is there; add --root NODE");
  const kernel = kernels.get(flags) ?? loadKernel(flags, { blacklist: flags.blacklist });
  kernels.set(flags, kernel);
  const boot = boardBoot(withOverlays(tree, flags), flags, kernel);
  for (const note of boot.notes ?? []) warn(note);
  return { ...boot, name, scenario: (options) => inFile(name, () => checkScenario(boot.scenario(options))) };
}

/** What gives away a kernel's log, its list of deferred devices or a bundle. */
const OF_A_REAL_BOOT =
  /\[ *\d+\.\d{6}\]|Linux version \d| kernel: |deferred probe pending|probe of \S+ |: (wait for )?supplier \S|@@ reprobe-bundle/;

function readScenario(input: Input): Scenario {
  try {
    return parseScenario(decodeText(input.bytes(SCENARIO_LIMITS.bytes)));
  } catch (error) {
    const head = decodeText(input.head);
    if (!(error instanceof InputError) || /^\W*devices"?:/m.test(head) || !OF_A_REAL_BOOT.test(head))
      throw error;
    throw new InputError("this is from a real boot, not a scenario; `reprobe why` finds what is stuck in it");
  }
}

/** Reads a scenario or a device tree that is already open. */
export function readModel(input: Input, flags: BoardFlags): Model {
  const { name, head } = input;
  return inFile(name, () => {
    if (isTree(head)) return boardModel(name, readTree(input, flags), flags);
    if (isEventLog(decodeText(head)))
      throw new InputError("this is an event log, which `reprobe replay` reads");
    const scenario = readScenario(input);
    const flag = FOR_A_TREE.find((each) => flags[each] !== undefined);
    if (flag) throw new InputError(`--${flag} is for a device tree, and this is a scenario`);
    return { name, scenario: () => scenario };
  });
}

export function loadModel(path: string, flags: BoardFlags): Model {
  return isTreeFolder(path)
    ? inFile(path, () => boardModel(path, loadTree(path), flags))
    : readModel(openInput(path), flags);
}
