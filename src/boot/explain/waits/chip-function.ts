import { compatibles } from "../../../linux/devicetree/properties.js";
import type { DriverClass } from "../../../linux/drivers/driver.js";
import { bestMatch } from "../../../linux/drivers/kernel.js";
import { sharesWord } from "../../observe/names.js";
import { memoised } from "../collections.js";
import type { Scene, Subject } from "../scene.js";
import { RESOURCES } from "./resources.js";
import { treeWaits } from "./tree.js";
import type { WaitSource } from "./wait.js";

/** The function through which a chip provides something, where its own driver does not. */
export function functionFor(scene: Scene, chip: Subject, resource: string): Subject | undefined {
  const driver = scene.driverOf(chip)?.driver;
  const wanted = RESOURCES.get(resource)?.from ?? [];
  const gives = (classes: readonly DriverClass[]) => classes.some((each) => wanted.includes(each));
  if (!driver || !chip.node || gives(driver.provides)) return undefined;
  const functions = driver.functions.flatMap(({ name }) => {
    const drivers = scene.kernel.driversForAlias(`platform:${name}`);
    return gives(bestMatch(drivers)?.driver.provides ?? []) ? { name, drivers } : [];
  });
  // One driver serves many chips, each with functions of its own.
  const strings = compatibles(chip.node).join(" ");
  const only = new Set(functions.map(({ drivers }) => bestMatch(drivers)?.module)).size === 1;
  const found = functions.find(({ name }) => sharesWord(name, strings)) ?? (only ? functions[0] : undefined);
  return found && scene.functionOf(chip, found.name, found.drivers);
}

/** A PMIC's regulators, clocks and GPIOs often have drivers of their own, and no node that says so. */
export const functionWaits: WaitSource = (scene) => {
  const linked = treeWaits(scene);
  const functions = memoised((chip: Subject) =>
    memoised((resource: string) => functionFor(scene, chip, resource)),
  );
  return (waiter) =>
    linked(waiter).flatMap((wait) => {
      const on = wait.link && functions(wait.on)(wait.link.resource);
      return on ? { ...wait, on, wasDropped: false } : [];
    });
};
