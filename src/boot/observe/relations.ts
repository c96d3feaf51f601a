import type { Board, BoardDevice } from "../../linux/board/board.js";
import type { Reason } from "../../linux/kernel-log/facts.js";
import type { Identity } from "./identity.js";

/** What a tree adds to the devices that a log names. It adds no device of its own. */
export interface Relations {
  of(device: string): {
    readonly node?: string | undefined;
    /** The device whose probe registers this one. */
    readonly parent?: string | undefined;
    readonly suppliers?: readonly string[] | undefined;
  };
  /** The device that a reason names. A node that the log has no device for goes by its path. */
  awaitedIn(reason: Reason | undefined): string | undefined;
}

export function relationsOf(board: Board | undefined, identity: Identity | undefined): Relations {
  const nameOf = (device: BoardDevice | undefined) => device && identity?.nameOf(device);
  return {
    of(name) {
      const device = identity?.deviceNamed(name);
      if (!board || !device) return {};
      const suppliers = board
        .linksFrom(device)
        .filter(({ enforced, driverWaits }) => enforced || driverWaits !== "never")
        .flatMap(({ supplier }) => (supplier.kind === "device" ? (nameOf(supplier.device) ?? []) : []));
      return {
        node: device.node.path,
        parent: device.populated === "parent-probe" ? nameOf(device.parent) : undefined,
        suppliers: suppliers.length > 0 ? [...new Set(suppliers)] : undefined,
      };
    },
    awaitedIn(reason) {
      if (reason?.kind !== "node") return reason?.kind === "supplier" ? reason.device : undefined;
      const node = board?.tree.nodeAt(reason.node);
      const owner = node && board?.ownerOf(node);
      return (owner?.kind === "device" ? nameOf(owner.device) : undefined) ?? owner?.node.path ?? reason.node;
    },
  };
}
