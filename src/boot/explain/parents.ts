import type { BoardDevice } from "../../linux/board/board.js";
import { compatibles } from "../../linux/devicetree/properties.js";
import { closest, type TreeNode } from "../../linux/devicetree/tree.js";
import type { Certainty } from "./diagnosis.js";
import { familyOf, type Health } from "./health.js";
import type { Scene, Subject } from "./scene.js";
import { mayHaveRefused } from "./sightings.js";
import type { Wait } from "./wait.js";

/** A controller is taken to be missing when this many chips below it and its like have all stayed silent. */
const TELLING_SILENCE = 3;

type HealthOf = (device: BoardDevice) => Health;

const has = ({ node }: Subject, compatible: string) => !!node && compatibles(node).includes(compatible);
const onParent = (on: Subject, certainty: Certainty): Wait[] => [{ on, basis: "parent", certainty }];

/** A `syscon` that is no `simple-mfd`: with no driver of its own, nothing makes devices of its children. */
export const isPlainSyscon = (subject: Subject): boolean =>
  has(subject, "syscon") && !has(subject, "simple-mfd") && !subject.sighting?.driverRan;

/** What a node lacks that any parent would need to make a device of it. */
export const lackingProperty = ({ name, properties }: TreeNode): string | undefined =>
  (name.includes("@") ? ["compatible", "reg"] : ["compatible"]).find((each) => !properties.has(each));

/** A deferred child of a parent that does not work, unless that is only a bus or a block of registers. */
export function parentOfDeferred(scene: Scene, health: HealthOf, { device }: Subject): Wait[] {
  if (!device?.parent || health(device.parent) !== "down") return [];
  const parent = scene.ofDevice(device.parent);
  const isPassive = has(parent, "syscon") || has(parent, "simple-bus");
  return isPassive && parent.sighting?.state !== "deferred" ? [] : onParent(parent, "likely");
}

interface Signs {
  /** The kernel says that the supplier has no device. */
  readonly isAbsent: boolean;
  /** The families of the silent suppliers that other devices wait for. */
  readonly accused: ReadonlySet<string>;
}

/** The parent that should have made a supplier of which there is no sign. */
export function parentOfSilent(
  scene: Scene,
  health: HealthOf,
  subject: Subject,
  { isAbsent, accused }: Signs,
): Wait[] {
  const { device, sighting } = subject;
  const maker = device ? device.parent : hostOf(scene, subject);
  if (sighting || !maker || device?.populated === "boot" || health(maker) === "works") return [];
  const parent = scene.ofDevice(maker);
  const state = parent.sighting?.state;
  if (state === "deferred" || state === "failed") return onParent(parent, "proven");
  if (mayHaveRefused(parent.sighting)) return onParent(parent, "likely");
  if (isPlainSyscon(parent)) return [];
  if (!device)
    return isAbsent && subject.node && !lackingProperty(subject.node) ? onParent(parent, "likely") : [];
  const neverBound = health(maker) === "down" || (scene.timeline.showsEveryProbe && maker.nameIsCertain);
  if (isAbsent || neverBound) return onParent(parent, "proven");
  const isSuspect =
    scene.misspelling(maker.node) || accused.has(familyOf(maker)) || busIsSilent(scene, maker);
  return isSuspect && !scene.misspelling(device.node) ? onParent(parent, "likely") : [];
}

/** A driver may register nodes at any depth below its own, which the tree cannot show. */
function hostOf({ board }: Scene, { node }: Subject): BoardDevice | undefined {
  if (!board || !node || board.ownerOf(node).kind === "disabled") return undefined;
  const above = closest(node, (each) => board.deviceAt(each) !== undefined);
  return above && board.deviceAt(above);
}

function busIsSilent({ board, timeline }: Scene, controller: BoardDevice): boolean {
  const family = familyOf(controller);
  const chips = board?.devices.filter(({ parent }) => parent && familyOf(parent) === family) ?? [];
  // The functions of one chip are often all silent, and so tell nothing.
  return (
    timeline.isWhole && chips.filter(({ bus }) => bus === "i2c" || bus === "spi").length >= TELLING_SILENCE
  );
}
