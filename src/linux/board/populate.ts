import { compatibles, isAvailable } from "../devicetree/properties.js";
import type { DeviceTree, TreeNode } from "../devicetree/tree.js";
import { isPlainBus } from "./child-buses.js";
import { firmwareOf, isFirmwareService } from "./coprocessor.js";
import { cpufreqDevice } from "./cpufreq.js";
import type { BoardDevice, DeviceName, Owner } from "./device.js";
import { DeviceNamer } from "./device-namer.js";
import type { CodeFor } from "./known-code.js";
import { ROOT_SLOT, type Role, roleOf, type Slot, slotBelow } from "./node-role.js";

export interface Population {
  /** Parents come before their children. */
  readonly devices: readonly BoardDevice[];
  readonly owners: ReadonlyMap<TreeNode, Owner>;
}

type Placement = Pick<BoardDevice, "node" | "bus" | "parent" | "populated" | "needsDriver">;

/** `of_platform_default_populate_init()`, and what drivers register below their own nodes. */
export function populate(tree: DeviceTree, disabled: ReadonlySet<TreeNode>, codeFor: CodeFor): Population {
  const devices: BoardDevice[] = [];
  const owners = new Map<TreeNode, Owner>();
  const namer = new DeviceNamer(tree);

  function register(wanted: DeviceName, placed: Placement): Owner {
    const { node, bus, parent, populated, needsDriver } = placed;
    const { name, nameIsCertain } = namer.unique(wanted);
    const [first = "", ...fallbacks] = compatibles(node);
    const device: BoardDevice = {
      name,
      nameIsCertain,
      node,
      bus,
      parent,
      populated,
      needsDriver,
      hasBusFallback: bus === "platform" && isPlainBus(fallbacks) && !isPlainBus([first]),
      firmware: firmwareOf(node),
      awaitsFirmware: parent?.firmware !== undefined && isFirmwareService(node),
    };
    devices.push(device);
    return { kind: "device", node, device };
  }

  function ownerOf(node: TreeNode, role: Role, slot: Slot, above: Owner, parent?: BoardDevice): Owner {
    if (above.kind === "disabled") return role.kind === "part" ? above : { ...above, node };
    if (disabled.has(node) || !isAvailable(node)) return { kind: "disabled", node, disabledAt: node };
    switch (role.kind) {
      case "part":
        return above;
      case "early":
        return { kind: "early", node };
      case "stray": {
        const isPartOfStray =
          above.kind === "not-populated" &&
          ["compatible", "reg"].some((each) => above.node.properties.has(each));
        return isPartOfStray && !node.properties.has("compatible") ? above : { kind: "not-populated", node };
      }
      case "device":
        return register(role.name ?? namer.busId(node, role.bus, parent), {
          node,
          bus: role.bus,
          parent,
          populated: !parent || (slot.withParent && parent.populated === "boot") ? "boot" : "parent-probe",
          needsDriver: role.needsDriver,
        });
    }
  }

  function visit(node: TreeNode, slot: Slot, above: Owner, parent?: BoardDevice): void {
    const role = roleOf(tree, node, slot, codeFor);
    const owner = ownerOf(node, role, slot, above, parent);
    owners.set(node, owner);
    if (node.children.length === 0 && role.kind !== "device" && !node.properties.has("#address-cells"))
      return;
    const below = slotBelow(node, role, slot);
    if (owner.kind === "device" && below.bus) namer.addController(node, below.bus);
    for (const child of node.children)
      visit(child, below, owner, owner.kind === "device" ? owner.device : parent);
  }

  const root: Owner = { kind: "early", node: tree.root };
  owners.set(tree.root, root);
  for (const child of tree.root.children) visit(child, ROOT_SLOT, root);

  const cpufreq = cpufreqDevice(tree);
  if (cpufreq && owners.get(cpufreq.node)?.kind === "early") {
    owners.set(
      cpufreq.node,
      register(
        { name: cpufreq.name, nameIsCertain: false },
        { node: cpufreq.node, bus: "platform", parent: undefined, populated: "boot", needsDriver: true },
      ),
    );
  }
  return { devices, owners };
}
