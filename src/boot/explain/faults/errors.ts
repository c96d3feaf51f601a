import { errnoName, errnoWords } from "../../../../machines/errno.js";
import type { Moment, MomentOf } from "../../observe/moments.js";
import type { Sighting } from "../../observe/sightings.js";
import type { Scene, Subject } from "../scene.js";

/** The pin that a device was refused just before it failed, and who holds it. */
export function heldPin(
  { reading }: Scene,
  { since, facts }: Sighting,
): MomentOf<"pin-conflict" | "pin-refused"> | undefined {
  const own = facts.findLast((each) => each.kind === "pin-conflict");
  if (own?.kind === "pin-conflict") return own;
  // The request for a GPIO has no device's name in it.
  const before = since ? reading.moments.slice(Math.max(0, since.order - 4), since.order) : [];
  const start = before.findLastIndex(({ kind }) => kind === "probe-failed");
  const refusal = before.slice(start + 1).find((each) => each.kind === "pin-refused" && each.holder);
  return refusal?.kind === "pin-refused" ? refusal : undefined;
}

const errorIn = (moment: Moment | undefined) => (moment && "error" in moment ? moment.error : undefined);

/** `-ETIMEDOUT (timed out)`. */
export function errorInWords(scene: Scene, sighting: Sighting): string {
  const pin = heldPin(scene, sighting);
  if (pin) return `pin ${pin.pin} belongs to ${pin.holder}`;
  if (sighting.since?.kind === "early-init-failed") return "its early setup failed";
  if (sighting.state === "seen" && sighting.lastComplaint?.kind === "device-message")
    return `probably, by its last line: ${sighting.lastComplaint.message}`;
  const error = sighting.error ?? errorIn(sighting.since);
  const name = error === undefined ? undefined : errnoName(error);
  const words = name ? `-${name} (${errnoWords(name)})` : error !== undefined && `error ${error}`;
  const chip = sighting.since?.kind === "gpiochip-failed" && "its GPIO chip was not registered";
  return [chip, words].filter(Boolean).join(", ") || "no error code is shown";
}

/** Where to look first, for the errors that narrow it down. */
const ADVICE: Readonly<Record<string, string>> = {
  EBUSY: "find what else claims its registers, interrupt, pins or GPIOs: two nodes may overlap",
  EEXIST: "look for a second node or device with the same name or address",
  EINVAL: "check the node against its binding: a property is probably missing or malformed",
  EIO: "check that the hardware is powered, clocked and out of reset",
  ENODEV: "check that the hardware is there, and is the part that the node names",
  ENOENT:
    "check the node's clock, reset and GPIO names against its binding, and that any firmware is installed",
  ENOMEM: "check the sizes in the node, and the memory that is reserved for it",
  ENXIO: "check the node's address and interrupts, and that the hardware answers",
  EREMOTEIO: "check the chip's address, its power and the bus's pins",
  ETIMEDOUT: "check that the hardware is powered, clocked and out of reset",
};

export function errorAdvice(scene: Scene, { node }: Subject, sighting: Sighting): string {
  if (node?.name.includes("@") && !node.properties.has("reg") && !node.properties.has("ranges"))
    return `${node.path} has an address in its name but no reg property: add it`;
  const pin = heldPin(scene, sighting);
  if (pin) return `take pin ${pin.pin} out of one of the two pin groups, or disable ${pin.holder}`;
  const advice = ADVICE[errnoName(sighting.error ?? errorIn(sighting.since) ?? 0) ?? ""];
  const fitsMachine = !scene.isPc || !advice?.includes("node");
  return (fitsMachine && advice) || "read the driver's probe function for where it returns this error";
}
