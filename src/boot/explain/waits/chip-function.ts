import type { BoardLink } from "../../../linux/board/board.js";
import { memoised } from "../../../linux/devicetree/per-node.js";
import { compatibles } from "../../../linux/devicetree/properties.js";
import { closest, type TreeNode } from "../../../linux/devicetree/tree.js";
import type { DriverClass } from "../../../linux/drivers/driver.js";
import { bestMatch } from "../../../linux/drivers/kernel.js";
import { sharesWord } from "../../observe/names.js";

import type { Scene, Subject } from "../scene.js";
import { partsIn } from "./likeness.js";
import { RESOURCES } from "./resources.js";

const found = new WeakMap<Subject, (resource: string) => Subject | undefined>();

/** The function through which a chip provides something. A PMIC's often have drivers of their own, and no node. */
export function functionFor(scene: Scene, chip: Subject, resource: string): Subject | undefined {
  const driver = scene.driverOf(chip)?.driver;
  if (!driver || driver.functions.length === 0) return undefined;
  const known = found.get(chip) ?? memoised((each: string) => find(scene, chip, each));
  found.set(chip, known);
  return known(resource);
}

function find(scene: Scene, chip: Subject, resource: string): Subject | undefined {
  const driver = scene.driverOf(chip)?.driver;
  const wanted = RESOURCES.get(resource)?.from ?? [];
  const gives = (classes: readonly DriverClass[]) => classes.some((each) => wanted.includes(each));
  if (!driver || !chip.node || gives(driver.provides)) return undefined;
  const functions = driver.functions.flatMap(({ name }) => {
    const drivers = scene.kernel.driversForAlias(`platform:${name}`);
    const match = bestMatch(drivers);
    // A function may hand the work on to one of its own.
    const workers = match ? scene.withFunctions(match) : [];
    return gives(workers.flatMap((each) => each.driver.provides)) ? { name, drivers } : [];
  });
  // One driver serves many chips, each with functions of its own.
  const [own = "", ...others] = compatibles(chip.node);
  const model = own.replace(/^.*,|-.*/g, "");
  const isAnyChips =
    new Set(functions.map(({ drivers }) => bestMatch(drivers)?.module)).size === 1 ||
    functions.every(({ name }) => partsIn(name).length === 0);
  const its =
    functions.find(({ name }) => name.startsWith(`${model}-`)) ??
    (isAnyChips ? functions[0] : functions.find(({ name }) => sharesWord(name, [own, ...others].join(" "))));
  return its && scene.functionOf(chip, its.name, its.drivers);
}

const READ_BY_THE_CORE = /^(?:fixed-(?:partitions|layout)|nvmem-cells|mac-base)$/;

/** The part of a flash chip that has a driver of its own for its cells, as a U-Boot environment has. */
export function layoutOf(scene: Scene, { resource, target, supplier }: BoardLink): Subject | undefined {
  const isDriven = (node: TreeNode) => compatibles(node).some((each) => !READ_BY_THE_CORE.test(each));
  const part =
    resource === "nvmem cell" && closest(target, (node) => node === supplier.node || isDriven(node));
  return part && part !== supplier.node && supplier.kind === "device" ? scene.at(part.path) : undefined;
}
