import type { Board, BoardDevice } from "../../linux/board/board.js";
import { findNode } from "../../linux/board/find-node.js";
import { modulesFor } from "../../linux/drivers/match-report.js";
import { moduleName } from "../../linux/drivers/module-index.js";
import { InputError } from "../../text/input-error.js";
import { didYouMean } from "../../text/nearest.js";
import type { Timing } from "./boot-steps.js";
import { withSuppliers } from "./costs.js";
import { deviceMeant } from "./drivers-report.js";
import type { FittedBoard } from "./fitted-board.js";

/** Which modules load and when, as a user says it. In `late` and `initramfs` a node stands for its driver. */
export interface ModuleChoices {
  readonly blacklist?: readonly string[] | undefined;
  readonly late?: readonly (readonly [name: string, seconds: number])[] | undefined;
  readonly root?: string | undefined;
  readonly initramfs?: readonly string[] | undefined;
}

const inModule = (fitted: FittedBoard, module: string) =>
  fitted.devices.filter((device) => fitted.matchOf(device)?.module === moduleName(module));

function nearestModule({ devices, matchOf }: FittedBoard, name: string): string {
  return didYouMean(moduleName(name), new Set(devices.flatMap((device) => matchOf(device)?.module ?? [])));
}

/** Where a choice does not do what the user may think. */
function* notesOn(fitted: FittedBoard, { blacklist = [] }: ModuleChoices, timing: Timing) {
  const { kernel, matchOf } = fitted;
  for (const module of blacklist) {
    const statuses = kernel.driversInModule(module).map(({ status }) => status);
    if (statuses.includes("built-in")) yield `${module} is built in, so a blacklist does not keep it out`;
    if (statuses.length === 0 && inModule(fitted, module).length === 0)
      yield `no known driver is in a module "${module}"${nearestModule(fitted, module)}`;
  }
  for (const device of timing.late?.keys() ?? []) {
    const match = matchOf(device);
    if (match?.status === "built-in")
      yield `${match.module} is built in, and is taken for a module that is late`;
    if (fitted.lacksDriver(device)) yield `${device.name} has no driver that could be late`;
  }
  if (!timing.root) return;
  const inside = new Set([...(timing.initramfs ?? [])].map((device) => matchOf(device)?.module));
  const needed = withSuppliers(fitted, [timing.root]).flatMap((device) => matchOf(device) ?? []);
  const outside = needed.filter(({ status, module }) => status === "module" && !inside.has(module));
  if (outside.length > 0)
    yield `the root device needs modules that are not in the initramfs: ${modulesFor(kernel, outside).join(" ")}`;
}

/** Finds the devices that the choices mean. Names are those of the `healthy` board, since a fault may take one away. */
export function timingOf(
  healthy: Board,
  board: Board,
  fitted: FittedBoard | undefined,
  choices: ModuleChoices,
): { timing: Timing; notes: string[] } {
  const deviceOf = (name: string) => board.deviceAt(deviceMeant(healthy, findNode(healthy, name)).node);

  /** A word that names no node is a module, which may be one that the board has no use for. */
  function devicesOf(name: string): BoardDevice[] {
    const own = fitted ? inModule(fitted, name) : [];
    if (own.length > 0) return own;
    try {
      return [deviceOf(name) ?? []].flat();
    } catch (error) {
      if (error instanceof InputError && /^[\w-]+$/.test(name)) return [];
      throw error;
    }
  }

  function lateOnes([name, seconds]: readonly [string, number]): [BoardDevice, number][] {
    const devices = devicesOf(name);
    if (devices.length > 0) return devices.map((device) => [device, seconds]);
    const hint = fitted ? nearestModule(fitted, name) : "";
    throw new InputError(`no module that this board uses, and no one device, is called "${name}"${hint}`);
  }

  const root = choices.root === undefined ? undefined : deviceOf(choices.root);
  if (choices.root !== undefined && !root)
    throw new InputError(`the root device ${choices.root} is disabled`);
  const timing = {
    root,
    late: new Map(choices.late?.flatMap(lateOnes)),
    initramfs: new Set(choices.initramfs?.flatMap(devicesOf)),
  };
  return { timing, notes: fitted ? [...new Set(notesOn(fitted, choices, timing))] : [] };
}
