import { readU32 } from "../devicetree/properties.js";
import { baseName, type TreeNode } from "../devicetree/tree.js";
import { compatibleTable } from "./compatible-table.js";

/** Bindings that describe a part of their parent, and never become a device. */
const isPartBinding = compatibleTable([
  "operating-points-v2.*",
  ".*-partitions|fixed-layout",
  "usb-[abc]-connector",
  "ethernet-phy-.*|.*,(dwmac-mdio|eth-mac)",
  "mmc-(slot|card)",
  ".*-(gpio-port|wakeup-eint)",
  "jedec,lpddr.*",
]);

/** Devices whose drivers read their children themselves. */
const keepsItsChildren = compatibleTable(["mmio-sram", ".*-(nand|nfc|nand-controller)", "jedec,spi-nor"]);

/** Whether a child with a `compatible` is still only a part of the device above it. */
export function isPart(node: TreeNode, compatibles: readonly string[], host: readonly string[]): boolean {
  if (isPartBinding(compatibles) || keepsItsChildren(host) || isDiscovered(node, compatibles)) return true;
  return baseName(node).startsWith("mdio") && !node.properties.has("reg");
}

/** Controllers that find their devices by asking the hardware. The tree only adds detail to those. */
const ENUMERATING = /^(pcie?|(dw)?mmc|sdhci|sdio|mshc)\d*$/;

/** A USB or PCI device goes by the numbers of its vendor and product. */
export const hasBusId = compatibleTable(["(usb|usbif|pci)[0-9a-f]+,[0-9a-f].*"]);

/** Whether the node describes something that its parent's bus discovers: an SDIO card, a USB hub. */
export function isDiscovered(node: TreeNode, compatibles: readonly string[]): boolean {
  if (hasBusId(compatibles)) return true;
  const { parent } = node;
  if (!parent || compatibles.length === 0 || !node.properties.has("reg")) return false;
  return ENUMERATING.test(baseName(parent)) && readU32(parent, "#size-cells") !== 1;
}
