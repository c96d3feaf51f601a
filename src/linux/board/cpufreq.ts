import { readPhandle } from "../devicetree/phandles.js";
import { readString } from "../devicetree/properties.js";
import { baseName, type DeviceTree, type TreeNode } from "../devicetree/tree.js";

/** Drivers that take `cpufreq-dt`'s place, known by what they call the CPU's supply. */
const OWN_DRIVERS = [
  ["arm-supply", "imx6q-cpufreq"],
  ["proc-supply", "mtk-cpufreq"],
] as const;

/** Any of these on a CPU shows that the kernel is meant to scale it. */
const SCALING = ["operating-points-v2", "operating-points", "cpu-supply", "cpu0-supply"];

/** What `dt_cpufreq_probe()` and the OPP core take from a CPU. The drivers in front of it read its fuses. */
const TAKEN_BY_THE_KERNEL = /^(clocks|interconnects|nvmem-cells|.*-supply)$/;
/** A block that scales CPUs is their clock itself. */
const TAKEN_BY_A_BLOCK = /^(interconnects|.*-supply)$/;

/** The hardware or firmware that scales a CPU, where that is not done through its clock and supply. */
function scalingBlock(tree: DeviceTree, cpu: TreeNode): TreeNode | undefined {
  const clock = readPhandle(tree, cpu, "clocks");
  return (
    readPhandle(tree, cpu, "qcom,freq-domain") ??
    readPhandle(tree, cpu, "performance-domains") ??
    (clock && baseName(clock).includes("cpufreq") ? clock : undefined)
  );
}

/** A cpufreq driver takes things from a node that is not its own. */
export interface Scaler {
  /** The node of the driver's device. That of `cpufreq-dt` is the first CPU that it scales. */
  readonly node: TreeNode;
  readonly takes: RegExp;
}

/** Who scales each CPU. An OPP table counts as a part of its CPU. */
export function findScalers(tree: DeviceTree): Map<TreeNode, Scaler> {
  const scalers = new Map<TreeNode, Scaler>();
  let first: TreeNode | undefined;
  for (const cpu of tree.nodeAt("/cpus")?.children ?? []) {
    if (readString(cpu, "device_type") !== "cpu") continue;
    const block = scalingBlock(tree, cpu);
    if (block) scalers.set(cpu, { node: block, takes: TAKEN_BY_A_BLOCK });
    else if (SCALING.some((property) => cpu.properties.has(property))) {
      first ??= cpu;
      const table = readPhandle(tree, cpu, "operating-points-v2");
      scalers.set(cpu, { node: first, takes: TAKEN_BY_THE_KERNEL });
      if (table) scalers.set(table, { node: first, takes: /^nvmem-cells$/ });
    }
  }
  return scalers;
}

/** `cpufreq_dt_platdev_init()`. The device has no node of its own, so it borrows the first CPU's. */
export function cpufreqDevice(tree: DeviceTree): { name: string; node: TreeNode } | undefined {
  const node = [...findScalers(tree).values()].find(({ takes }) => takes === TAKEN_BY_THE_KERNEL)?.node;
  const own = OWN_DRIVERS.find(([supply]) => node?.properties.has(supply));
  return node && { name: own?.[1] ?? "cpufreq-dt", node };
}
