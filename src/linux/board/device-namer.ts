import { readAliases } from "../devicetree/aliases.js";
import { readU32 } from "../devicetree/properties.js";
import type { DeviceTree, TreeNode } from "../devicetree/tree.js";
import { type BusNumber, busNumbers } from "./bus-numbers.js";
import type { BoardDevice, BusName } from "./device.js";
import { platformName } from "./device-name.js";
import { domainDeviceName } from "./parts.js";

type DeviceName = Pick<BoardDevice, "name" | "nameIsCertain">;

const I2C_TEN_BIT = 1 << 31;
const I2C_OWN_ADDRESS = 1 << 30;

const hex = (value: number, digits: number) => value.toString(16).padStart(digits, "0");

/** `i2c_encode_flags_to_addr()`. */
const i2cAddress = (reg: number) =>
  (reg & 0x3ff) | (reg & I2C_TEN_BIT ? 0xa000 : 0) | (reg & I2C_OWN_ADDRESS ? 0x1000 : 0);

/** A controller that has other children too keeps its I2C devices in an `i2c-bus` node. */
const adapterOf = (node: TreeNode) => (node.name === "i2c-bus" && node.parent ? node.parent : node);

/** Names devices as the core of each bus does. */
export class DeviceNamer {
  readonly #numbers: Record<"i2c" | "spi" | "spmi" | "serial", (controller: TreeNode) => BusNumber>;
  readonly #timesTaken = new Map<string, number>();

  constructor(tree: DeviceTree) {
    const aliases = readAliases(tree);
    this.#numbers = {
      i2c: busNumbers(aliases, "i2c"),
      spi: busNumbers(aliases, "spi"),
      // These two cores count for themselves, and heed no aliases.
      spmi: busNumbers(new Map(), "spmi"),
      serial: busNumbers(new Map(), "serial"),
    };
  }

  /** An I2C or SPI controller takes a bus number whether it has children or not. */
  addController(controller: TreeNode, bus: BusName): void {
    if (bus === "i2c" || bus === "spi") this.#numbers[bus](adapterOf(controller));
  }

  /** `host` holds the `compatible` strings of `parent`. */
  nameOf(node: TreeNode, bus: BusName, parent: BoardDevice | undefined, host: readonly string[]): DeviceName {
    const domain = domainDeviceName(node, host);
    return this.unique(domain ? { name: domain, nameIsCertain: true } : this.#busId(node, bus, parent));
  }

  /** The kernel refuses a second device of the same name. Here both stay, and the second gets `#2`. */
  unique({ name, nameIsCertain }: DeviceName): DeviceName {
    const times = (this.#timesTaken.get(name) ?? 0) + 1;
    this.#timesTaken.set(name, times);
    return times === 1
      ? { name, nameIsCertain }
      : this.unique({ name: `${name}#${times}`, nameIsCertain: false });
  }

  #busId(node: TreeNode, bus: BusName, parent: BoardDevice | undefined): DeviceName {
    const reg = readU32(node, "reg") ?? 0;
    const controller = adapterOf(node.parent ?? node);
    const numbered = (kind: "i2c" | "spi" | "spmi" | "serial", format: (number: number) => string) => {
      const { number, isCertain } = this.#numbers[kind](controller);
      return { name: format(number), nameIsCertain: isCertain };
    };
    switch (bus) {
      case "i2c":
        return numbered(bus, (number) => `${number}-${hex(i2cAddress(reg), 4)}`);
      case "spi":
        return numbered(bus, (number) => `spi${number}.${reg}`);
      case "spmi":
        return numbered(bus, (number) => `${number}-${hex(reg, 2)}`);
      case "serial":
        return numbered(bus, (number) => `serial${number}-0`);
      case "mdio":
        return { name: `${parent?.name}:${hex(reg, 2)}`, nameIsCertain: false };
      case "mipi-dsi":
        return { name: `${parent?.name}.${reg}`, nameIsCertain: parent?.nameIsCertain ?? false };
      case "sunxi-rsb":
        return { name: `sunxi-rsb-${hex(reg, 1)}`, nameIsCertain: true };
      case "other":
        return { name: platformName(node), nameIsCertain: false };
      case "amba":
      case "platform":
        // The driver of a chip on a slow bus often names its functions itself, as MFD cells.
        return {
          name: platformName(node),
          nameIsCertain: !parent || ["platform", "amba", "spmi"].includes(parent.bus),
        };
    }
  }
}
