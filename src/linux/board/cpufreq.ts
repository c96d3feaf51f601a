import { readString } from "../devicetree/properties.js";
import type { DeviceTree, TreeNode } from "../devicetree/tree.js";
import type { BoardDevice } from "./device.js";

/** Drivers that take `cpufreq-dt`'s place, known by what they call the CPU's supply. */
const OWN_DRIVERS = [
  ["arm-supply", "imx6q-cpufreq"],
  ["proc-supply", "mtk-cpufreq"],
] as const;

function scales(node: TreeNode): boolean {
  const has = (name: string) => node.properties.has(name);
  const isScaledByFirmware = has("qcom,freq-domain") || has("performance-domains");
  const hasTable = has("operating-points-v2") || has("operating-points");
  return readString(node, "device_type") === "cpu" && has("clocks") && hasTable && !isScaledByFirmware;
}

/** The CPUs whose frequency the kernel scales through their clock and supply. */
export const scalingCpus = (tree: DeviceTree): TreeNode[] =>
  tree.nodeAt("/cpus")?.children.filter(scales) ?? [];

/** The properties of such a CPU that `dt_cpufreq_probe()` waits for. */
export const isScalingProperty = (property: string): boolean =>
  property === "clocks" || property.endsWith("-supply");

/** `cpufreq_dt_platdev_init()`. The device has no node of its own, so it borrows the first CPU's. */
export function cpufreqDevice(tree: DeviceTree): BoardDevice | undefined {
  const [node] = scalingCpus(tree);
  if (!node) return undefined;
  return {
    name: OWN_DRIVERS.find(([supply]) => node.properties.has(supply))?.[1] ?? "cpufreq-dt",
    nameIsCertain: false,
    node,
    bus: "platform",
    parent: undefined,
    populated: "boot",
    needsDriver: true,
  };
}
