import type { BoardDevice } from "../../linux/board/board.js";
import type { Reason } from "../../linux/kernel-log/facts.js";
import { componentDevice, plainNameOf } from "./names.js";
import type { Surroundings } from "./signs.js";

/** Finds the device that a reason names: by the log's name if it has one, or else on the board. */
export function supplierFinder({ board, identity, names }: Surroundings) {
  const byBaseName = new Map<string, string[]>();
  for (const name of board ? [] : names.keys()) {
    const base = /^[0-9a-f]+\.(.+)/.exec(name)?.[1];
    if (base && !byBaseName.get(base)?.push(name)) byBaseName.set(base, [name]);
  }
  const found = new Map<string, string | undefined>();

  /** A bus above may add its own base to a node's address, and leaves the last digits alone. */
  function deviceOf(node: string): string | undefined {
    if (names.has(plainNameOf(node))) return plainNameOf(node);
    const [base = "", address] = node.split("@");
    if (address && !found.has(node)) {
      const fitting = (byBaseName.get(base) ?? []).filter((name) => name.endsWith(`${address}.${base}`));
      found.set(node, fitting.length === 1 ? fitting[0] : undefined);
    }
    return found.get(node);
  }

  return (reason: Reason): string | BoardDevice | undefined => {
    if (reason.kind === "supplier") return reason.device;
    if (reason.kind === "component") return componentDevice(reason.name);
    if (reason.kind !== "node") return undefined;
    const node = board?.tree.nodeAt(reason.node);
    const owner = node && board?.ownerOf(node);
    if (owner) return owner.kind === "device" ? (identity?.nameOf(owner.device) ?? owner.device) : undefined;
    // Without a tree, a node is known only to be its device's own, or a part such as a pin group.
    const parts = reason.node.split("/");
    return deviceOf(parts.at(-1) ?? "") ?? deviceOf(parts.findLast((part) => part.includes("@")) ?? "");
  };
}
