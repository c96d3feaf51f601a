import { InputError } from "../../text/input-error.js";
import { stdoutNode } from "../devicetree/aliases.js";
import { isOverlay } from "../devicetree/overlay.js";
import type { DeviceTree, TreeNode } from "../devicetree/tree.js";
import type { Catalogue } from "../drivers/catalogue.js";
import { shippedCatalogue } from "../drivers/shipped.js";
import { deriveLinks } from "./derive-links.js";
import type { BoardDevice, Owner } from "./device.js";
import { knownCode } from "./known-code.js";
import { type BoardLink, linksBy } from "./link.js";
import { populate } from "./populate.js";

export type { BoardDevice, BusName, Owner } from "./device.js";
export type { BoardLink, DriverWait, LinkEntry } from "./link.js";

/** The devices that Linux makes of a tree, and what each of them depends on. */
export interface Board {
  readonly tree: DeviceTree;
  /** The one that it was derived with. */
  readonly catalogue: Catalogue;
  /** In the tree's order, so parents come before their children. */
  readonly devices: readonly BoardDevice[];
  /** Every reference from a device, including those to suppliers that are no devices. */
  readonly links: readonly BoardLink[];
  /** The device of `stdout-path`, which fw_devlink lets probe as best it can. */
  readonly console: BoardDevice | undefined;
  /** A chip's function is also found with the number that the kernel adds: `rk808-clkout.2.auto`. */
  deviceNamed(name: string): BoardDevice | undefined;
  /** The device of exactly this node. */
  deviceAt(node: TreeNode): BoardDevice | undefined;
  /** Climbs from any node, such as a pin group or a regulator, to what provides it. */
  ownerOf(node: TreeNode): Owner;
  /** The links in which the device is the consumer. */
  linksFrom(consumer: BoardDevice): readonly BoardLink[];
  /** The links whose supplier has this node as its own. */
  linksTo(supplier: TreeNode): readonly BoardLink[];
}

export interface BoardOptions {
  /** Nodes to treat as if they had `status = "disabled"`. */
  readonly disabled?: Iterable<TreeNode>;
  /** Which code the kernel has for a `compatible`. The shipped one, unless given. */
  readonly catalogue?: Catalogue | undefined;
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

export function deriveBoard(
  tree: DeviceTree,
  { disabled = [], catalogue = shippedCatalogue() }: BoardOptions = {},
): Board {
  refuseOtherTrees(tree);
  const codeFor = knownCode(catalogue);
  const { devices, owners } = populate(tree, new Set(disabled), codeFor);
  const ownerOf = (node: TreeNode): Owner => owners.get(node) ?? { kind: "not-populated", node };
  const links = deriveLinks(tree, devices, ownerOf, codeFor);
  const byName = new Map(devices.map((device) => [device.name, device]));
  const deviceAt = (node: TreeNode) => {
    const owner = ownerOf(node);
    return owner.kind === "device" && owner.node === node ? owner.device : undefined;
  };
  const functionNamed = (stem: string) => {
    const device = byName.get(stem);
    const isFunction = device?.bus === "platform" && device.parent && !device.nameIsCertain;
    return isFunction && !byName.has(`${stem}#2`) ? device : undefined;
  };
  const stdout = stdoutNode(tree);
  return {
    tree,
    catalogue,
    devices,
    links,
    console: stdout && deviceAt(stdout),
    ownerOf,
    deviceNamed: (name) => byName.get(name) ?? functionNamed(name.replace(/\.\d+(\.auto)?$/, "")),
    deviceAt,
    linksFrom: linksBy(links, ({ consumer }) => consumer),
    linksTo: linksBy(links, ({ supplier }) => supplier.node),
  };
}
