import { boardScenario } from "../boot/simulate/board-scenario.js";
import { type Faults, withFaults } from "../boot/simulate/what-if.js";
import { deriveBoard } from "../linux/board/board.js";
import type { DeviceTree } from "../linux/devicetree/tree.js";
import { isEventLog } from "../model/event-log/header.js";
import { checkScenario } from "../model/scenario/check-scenario.js";
import type { RunOptions } from "../model/scenario/options.js";
import { parseScenario } from "../model/scenario/parse-scenario.js";
import { SCENARIO_LIMITS, type Scenario } from "../model/scenario/schema.js";
import { InputError, inFile } from "../text/input-error.js";
import { decodeText } from "../text/text.js";
import { type InputFile, openInput } from "./input-file.js";
import { loadModules } from "./load-modules.js";
import { isTree, isTreeFolder, loadTree, readTree, type TreeFlags, withOverlays } from "./load-tree.js";
import { warn } from "./terminal.js";

export interface BoardFlags extends Faults, TreeFlags {
  readonly modules?: string | undefined;
}

/** Something to run: a scenario, or a board's boot. */
export interface Model {
  readonly name: string;
  /** A board's steps depend on the kernel. */
  scenario(options: RunOptions): Scenario;
  /** The same board without its faults, if it was given any. */
  readonly healthy?: ((options: RunOptions) => Scenario) | undefined;
}

function boardModel(name: string, tree: DeviceTree, flags: BoardFlags): Model {
  const modules = flags.modules === undefined ? undefined : loadModules(flags.modules);
  const healthy = deriveBoard(withOverlays(tree, flags));
  const { board, failing, notes } = withFaults(healthy, flags);
  for (const note of notes) warn(note);
  return {
    name,
    scenario: (options) =>
      inFile(name, () => checkScenario(boardScenario(board, { ...options, failing, modules }))),
    healthy:
      flags.fail || flags.disable ? (options) => boardScenario(healthy, { ...options, modules }) : undefined,
  };
}

/** What gives away a kernel's log, its list of deferred devices or a bundle. */
const OF_A_REAL_BOOT =
  /\[ *\d+\.\d{6}\]|Linux version \d| kernel: |deferred probe pending|probe of \S+ |: (wait for )?supplier \S|@@ reprobe-bundle/;

function readScenario(input: InputFile): Scenario {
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
export function readModel(input: InputFile, flags: BoardFlags): Model {
  const { name, head } = input;
  return inFile(name, () => {
    if (isTree(head)) return boardModel(name, readTree(input, flags), flags);
    if (isEventLog(decodeText(head)))
      throw new InputError("this is an event log, which `reprobe replay` reads");
    const scenario = readScenario(input);
    const flag = (["fail", "disable", "modules", "overlay"] as const).find(
      (each) => flags[each] !== undefined,
    );
    if (flag) throw new InputError(`--${flag} is for a device tree, and this is a scenario`);
    return { name, scenario: () => scenario };
  });
}

export function loadModel(path: string, flags: BoardFlags): Model {
  return isTreeFolder(path)
    ? inFile(path, () => boardModel(path, loadTree(path), flags))
    : readModel(openInput(path), flags);
}
