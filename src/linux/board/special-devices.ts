import { compatibles as compatiblesOf, readU32 } from "../devicetree/properties.js";
import { baseName, type TreeNode } from "../devicetree/tree.js";
import { isPlainBus } from "./child-buses.js";
import { compatibleTable } from "./compatible-table.js";
import type { BusName, DeviceName } from "./device.js";
import { isDiscovered } from "./parts.js";

/** A node below a device that has a driver. */
export interface Candidate {
  readonly node: TreeNode;
  readonly compatibles: readonly string[];
  /** The `compatible` strings of the nearest device above. */
  readonly host: readonly string[];
}

/** A device that a subsystem or a driver makes of a node, against the general rules. */
export interface SpecialDevice {
  readonly bus: BusName;
  applies(candidate: Candidate): boolean;
  /** Unless the bus's core names it in its usual way. */
  name?(node: TreeNode): DeviceName;
}

/** A driver that makes a device of each power domain below it, and names it after its `reg`. */
function powerDomains(controllers: string, stem: string): SpecialDevice {
  const isController = compatibleTable([controllers]);
  return {
    bus: "platform",
    applies: ({ node, host }) => node.properties.has("#power-domain-cells") && isController(host),
    name: (node) => ({ name: `${stem}.${readU32(node, "reg") ?? 0}`, nameIsCertain: true }),
  };
}

const isScmi = compatibleTable([".*,scmi(-.*)?"]);

export const SPECIAL_DEVICES: readonly SpecialDevice[] = [
  powerDomains("fsl,imx6(q|qp|sl|sx)-gpc", "imx-pgc-power-domain"),
  powerDomains("fsl,imx(7d|8m.)-gpc", "imx-pgc-domain"),

  // `scmi_create_protocol_devices()`
  { bus: "scmi", applies: ({ node, host }) => baseName(node) === "protocol" && isScmi(host) },

  // `nvmem_populate_layout()`. The core reads a fixed layout itself.
  {
    bus: "nvmem-layout",
    applies: ({ node, compatibles }) =>
      node.name === "nvmem-layout" && compatibles.length > 0 && !compatibles.includes("fixed-layout"),
  },

  // A PCI endpoint whose driver populates the bus behind it, such as the Raspberry Pi 5's RP1.
  {
    bus: "pci",
    applies: ({ node, compatibles }) =>
      node.children.some((child) => isPlainBus(compatiblesOf(child))) && isDiscovered(node, compatibles),
  },
];
