import { errnoName, errnoWords } from "../../../machines/errno.js";
import type { TreeNode } from "../../linux/devicetree/tree.js";
import type { Sighting } from "./sightings.js";

/** `-ETIMEDOUT (timed out)`. */
export function errorInWords({ error, since }: Sighting): string {
  if (since?.kind === "pin-conflict") return `pin ${since.pin} belongs to ${since.holder}`;
  const name = error === undefined ? undefined : errnoName(error);
  return name ? `-${name} (${errnoWords(name)})` : `error ${error}`;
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

export function errorAdvice({ error, since }: Sighting, node: TreeNode | undefined): string {
  if (node?.name.includes("@") && !node.properties.has("reg") && !node.properties.has("ranges")) {
    return `${node.path} has an address in its name but no reg property: add it`;
  }
  if (since?.kind === "pin-conflict")
    return `take pin ${since.pin} out of one of the two pin groups, or disable ${since.holder}`;
  return (
    ADVICE[errnoName(error ?? 0) ?? ""] ?? "read the driver's probe function for where it returns this error"
  );
}
