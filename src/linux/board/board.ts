import { InputError } from "../../text/input-error.js";
import { isOverlay } from "../devicetree/overlay.js";
import type { DeviceTree, TreeNode } from "../devicetree/tree.js";
import { deriveLinks } from "./derive-links.js";
import type { BoardDevice, Owner } from "./device.js";
import type { BoardLink } from "./link.js";
import { populate } from "./populate.js";

export type { BoardDevice, BusName, Owner } from "./device.js";
export type { BoardLink, DriverWait } from "./link.js";

/** The devices that Linux makes of a tree, and what each of them depends on. */
export interface Board {
  readonly tree: DeviceTree;
  /** In the tree's order, so parents come before their children. */
  readonly devices: readonly BoardDevice[];
  /** Every reference from a device, including those to suppliers that are no devices. */
  readonly links: readonly BoardLink[];
  deviceNamed(name: string): BoardDevice | undefined;
  /** The device of exactly this node. */
  deviceAt(node: TreeNode): BoardDevice | undefined;
  /** Climbs from any node, such as a pin group or a regulator, to what provides it. */
  ownerOf(node: TreeNode): Owner;
  /** The links in which the device is the consumer. */
  linksFrom(consumer: BoardDevice): readonly BoardLink[];
}

export interface BoardOptions {
  /** Nodes to treat as if they had `status = "disabled"`. */
  readonly disabled?: Iterable<TreeNode>;
}

/** Two kinds of file have a DTB's format, and would pass for a board without devices. */
function refuseOtherTrees(tree: DeviceTree): void {
  if (isOverlay(tree)) {
    throw new InputError(
      "this is an overlay, not a board; give the board's tree, and this file with --overlay",
    );
  }
  if (tree.nodeAt("/images") && tree.nodeAt("/configurations")) {
    throw new InputError("this is a FIT image, not a board; take the DTB out of it with dumpimage first");
  }
}

export function deriveBoard(tree: DeviceTree, { disabled = [] }: BoardOptions = {}): Board {
  refuseOtherTrees(tree);
  const { devices, owners } = populate(tree, new Set(disabled));
  const ownerOf = (node: TreeNode): Owner => owners.get(node) ?? { kind: "not-populated", node };
  const links = deriveLinks(tree, devices, ownerOf);
  const byName = new Map(devices.map((device) => [device.name, device]));
  const byConsumer = new Map<BoardDevice, BoardLink[]>(devices.map((device) => [device, []]));
  for (const link of links) byConsumer.get(link.consumer)?.push(link);
  return {
    tree,
    devices,
    links,
    ownerOf,
    deviceNamed: (name) => byName.get(name),
    deviceAt(node) {
      const owner = ownerOf(node);
      return owner.kind === "device" && owner.node === node ? owner.device : undefined;
    },
    linksFrom: (consumer) => byConsumer.get(consumer) ?? [],
  };
}
