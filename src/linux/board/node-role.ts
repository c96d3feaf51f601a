import { compatibles } from "../devicetree/properties.js";
import type { DeviceTree, TreeNode } from "../devicetree/tree.js";
import { busBelow, isMemoryMapped, isPlainBus, sitsOn } from "./child-buses.js";
import { compatibleTable } from "./compatible-table.js";
import type { BusName, DeviceName } from "./device.js";
import { isSetUpEarly } from "./early.js";
import type { CodeFor, KnownCode } from "./known-code.js";
import { needsDriver } from "./needs-driver.js";
import { isPart } from "./parts.js";
import { SPECIAL_DEVICES } from "./special-devices.js";

interface DeviceRole {
  readonly kind: "device";
  readonly bus: BusName;
  readonly needsDriver: boolean;
  readonly compatibles: readonly string[];
  readonly code: KnownCode;
  /** Where it is not the one that its bus would give it. */
  readonly name?: DeviceName | undefined;
}

/** What the kernel makes of a node if it is enabled. A `part` belongs to whatever owns its parent. */
export type Role = DeviceRole | { readonly kind: "early" | "part" | "stray" };

/** What a node's children find above them. */
export interface Slot {
  /** The nearest device above. */
  readonly host: DeviceRole | undefined;
  /** The bus on which a child with a `compatible` is registered, if any. */
  readonly bus: BusName | undefined;
  /** Whether that takes no driver: the children are registered along with their parent. */
  readonly withParent: boolean;
  /** Whether something reads the children that are not registered, which makes them its parts. */
  readonly isRead: boolean;
}

export const ROOT_SLOT: Slot = { host: undefined, bus: "platform", withParent: true, isRead: false };

/** The nodes under /reserved-memory and /chosen that `of_platform_default_populate_init()` picks out. */
const isPickedOut = compatibleTable([
  "phram|ramoops|nvmem-rmem|google,open-dice|simple-framebuffer",
  "qcom,(rmtfs-mem|cmd-db|smem)",
]);

/** Nodes whose content the kernel reads directly. */
const DATA =
  /^\/(aliases|chosen|cpus|idle-states|options|memory(@[^/]*)?|reserved-memory|thermal-zones|__\w+__)$/;

/** A clock or an interrupt controller that has no device is one of the early ones, unless only a driver knows it. */
function isLeftToEarlyCode(node: TreeNode, { host, isRead }: Slot, { drivers, early }: KnownCode): boolean {
  if (drivers.length > 0 && early.length === 0) return false;
  if (node.properties.has("#clock-cells")) return !host || isMemoryMapped(host.bus);
  return node.properties.has("interrupt-controller") && !isRead;
}

/** `of_i2c_register_device()` and `of_register_spi_device()` skip a chip that lacks either property. */
function isBrokenChip(node: TreeNode, { bus, host }: Slot): boolean {
  if ((bus !== "i2c" && bus !== "spi") || !host || !isMemoryMapped(host.bus)) return false;
  const isChip = node.name.includes("@") && !/^(i2c|spi|port|partition)/.test(node.name);
  return isChip && !(node.properties.has("reg") && node.properties.has("compatible"));
}

/** Whether a child's `compatible` is one that only its parent's driver looks for. */
const isReadBy = (host: KnownCode, { drivers, early, readers }: KnownCode) =>
  drivers.length + early.length === 0 &&
  host.drivers.some(
    ({ source, traits }) =>
      !traits.includes("populates") && readers.some((reader) => reader.source === source),
  );

/** `of_find_node_by_type()`: older PowerPC platforms set up their interrupt controller so. */
const isFoundByType = ({ properties }: TreeNode) =>
  properties.has("interrupt-controller") && properties.has("device_type") && !properties.has("ranges");

const mayBeDevice = ({ name, properties }: TreeNode) =>
  properties.has("compatible") || properties.has("reg") || name.includes("@");

export function roleOf(tree: DeviceTree, node: TreeNode, slot: Slot, codeFor: CodeFor): Role {
  // Most nodes are pin groups, ports and the like.
  if (slot.isRead && !mayBeDevice(node)) return { kind: "part" };
  const strings = compatibles(node);
  const code = codeFor(strings);
  const { host } = slot;
  const device = (bus: BusName, needs = true): DeviceRole => ({
    kind: "device",
    bus,
    needsDriver: needs,
    compatibles: strings,
    code,
  });
  const unregistered: Role = { kind: slot.isRead ? "part" : "stray" };

  if (slot === ROOT_SLOT && DATA.test(node.path)) return { kind: "early" };
  if (isBrokenChip(node, slot)) return { kind: "stray" };
  const candidate = host && slot.isRead && { tree, node, compatibles: strings, code, host };
  const special = candidate && SPECIAL_DEVICES.find((each) => each.applies(candidate));
  if (special) return { ...device(special.bus), name: special.name?.(candidate) };
  if (strings.length === 0) return isFoundByType(node) ? { kind: "early" } : unregistered;
  if (slot.bus && !isMemoryMapped(slot.bus)) return sitsOn(slot.bus, node) ? device(slot.bus) : unregistered;

  if (isSetUpEarly(node, code)) return { kind: "early" };
  if (!slot.bus) {
    if (!host && isPickedOut(strings)) return device("platform");
    return isLeftToEarlyCode(node, slot, code) ? { kind: "early" } : unregistered;
  }
  // `of_skipped_node_table`
  if (strings.includes("operating-points-v2")) return { kind: slot.isRead ? "part" : "early" };
  if (!slot.withParent && host && (isPart(node, strings, host.compatibles) || isReadBy(host.code, code)))
    return unregistered;
  return device(strings.includes("arm,primecell") ? "amba" : "platform", needsDriver(node, strings, codeFor));
}

/** Early code and readers see to a node's children as a driver would. */
const isDrivenWithoutDriver = ({ code }: DeviceRole) => code.early.length + code.readers.length > 0;

export function slotBelow(node: TreeNode, role: Role, slot: Slot): Slot {
  if (node.path === "/firmware") return ROOT_SLOT;
  if (role.kind !== "device") {
    const mayBeBus = node.properties.has("#address-cells") || node.children.some(mayBeDevice);
    const bus = role.kind === "part" && slot.host?.needsDriver && mayBeBus ? busBelow(node, []) : undefined;
    return { host: slot.host, bus, withParent: false, isRead: role.kind !== "stray" };
  }
  const below = {
    host: role,
    withParent: false,
    isRead: role.needsDriver || isDrivenWithoutDriver(role),
  };
  if (role.bus === "platform" && isPlainBus(role.compatibles))
    return { ...below, bus: "platform", withParent: true };
  if (!role.needsDriver) return { ...below, bus: undefined };
  // A chip's `compatible` often ends in the bus that it sits on, which does not make it a controller.
  return { ...below, bus: busBelow(node, isMemoryMapped(role.bus) ? role.compatibles : []) ?? "platform" };
}
