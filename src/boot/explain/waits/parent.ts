import type { BoardDevice } from "../../../linux/board/board.js";
import { isPlainBus } from "../../../linux/board/child-buses.js";
import { compatibleTable } from "../../../linux/board/compatible-table.js";
import { compatibles } from "../../../linux/devicetree/properties.js";
import { closest, type TreeNode } from "../../../linux/devicetree/tree.js";
import type { Scene, Subject } from "../scene.js";
import type { Wait, WaitSource } from "./wait.js";

/** That a child which exists defers until its parent is bound. */
const NEEDS_PARENT = 0.25;
/** That a driver registers a node at some depth below its own, which the tree cannot show. */
const REGISTERS_DEEP = 0.5;

const compatiblesOf = ({ node }: Subject) => (node ? compatibles(node) : []);
const has = (subject: Subject, compatible: string) => compatiblesOf(subject).includes(compatible);

/** A `syscon` that is no `simple-mfd` or bus, and for which Linux has no driver: nothing makes devices of its children. */
export const isPlainSyscon = (scene: Scene, subject: Subject): boolean =>
  has(subject, "syscon") &&
  !isPlainBus(compatiblesOf(subject)) &&
  !subject.sighting?.driverRan &&
  (scene.driverOf(subject)?.match ?? "syscon") === "syscon";

/** Parts of a board's wiring, which are no function of any chip. */
const isOfTheBoard = compatibleTable([
  "regulator-(fixed|gpio)|mmc-pwrseq-.*|pwm-(backlight|regulator)|usb-nop-xceiv",
]);

/** Such a part inside a device whose driver makes no devices of its children. */
export function isMislaidWiring(scene: Scene, subject: Subject): boolean {
  const maker = scene.makerOf(subject);
  if (!maker || !isOfTheBoard(compatiblesOf(subject)) || isPlainBus(compatiblesOf(maker))) return false;
  return scene.driverOf(maker)?.driver.traits.includes("populates") === false;
}

/** What a node lacks that any parent would need to make a device of it. */
export const lackingProperty = ({ name, properties }: TreeNode): string | undefined =>
  (name.includes("@") ? ["compatible", "reg"] : ["compatible"]).find((each) => !properties.has(each));

/** The nearest device above a node that is none itself. */
export function hostOf({ board }: Scene, { node }: Subject): BoardDevice | undefined {
  if (!board || !node || board.ownerOf(node).kind === "disabled" || lackingProperty(node)) return undefined;
  const above = closest(node, (each) => board.deviceAt(each) !== undefined);
  return above && board.deviceAt(above);
}

/** A device that is not there waits for whatever registers it. */
export const parentWaits: WaitSource = (scene) => (waiter) => {
  const { device, sighting, node, chip } = waiter;
  const maker = device ? device.parent : hostOf(scene, waiter);
  const on = chip ?? (maker?.needsDriver ? scene.ofDevice(maker) : undefined);
  if (!on || isPlainSyscon(scene, on) || (!sighting && isMislaidWiring(scene, waiter))) return [];
  const wait = { waiter, on, through: "parent" };
  const isDeferred = on.sighting?.state === "deferred";
  // A DSI host registers its panel first and then waits for the panel's driver, which is no deadlock.
  const awaitsIt = ({ consumer, resource }: { consumer: BoardDevice; resource: string }) =>
    consumer === maker && resource === "endpoint";
  if (isDeferred && node && scene.board?.linksTo(node).some(awaitsIt)) return [];

  if (!sighting && device?.populated !== "boot") {
    const isKnown = !!device || !!chip || isDeferred || on.sighting?.state === "failed";
    const hold: Wait["hold"] = isKnown ? "firm" : "loose";
    return [{ ...wait, hold, fit: isKnown ? 1 : REGISTERS_DEEP, isSure: isKnown && scene.trustsTree }];
  }
  const isPassive = (has(on, "syscon") || has(on, "simple-bus")) && !isDeferred;
  return sighting?.state === "deferred" && !isPassive ? [{ ...wait, hold: "loose", fit: NEEDS_PARENT }] : [];
};
