import { baseName, type TreeNode } from "../devicetree/tree.js";
import { compatibleTable } from "./compatible-table.js";

const isBus = compatibleTable(["simple-bus", "arm,amba-bus", "isa"]);
const isRegisterBlock = compatibleTable(["syscon", "simple-mfd"]);
const isGeneric = compatibleTable(["simple-bus|arm,amba-bus|isa|syscon|simple-mfd"]);

/** What architecture code drives without the driver core. */
export const isCoreHardware = compatibleTable([
  "arm,(armv[78]-timer(-mem)?|sp804|.*-scu|.*-(twd|global)-timer)",
  "(.*-)?cache",
  "(fsl,imx.*-gpt|samsung,.*-mct)",
  "ti,(omap3-(cm|prm)|omap[45]-(cm|scrm)|omap-counter32k)",
  "altr,clk-mgr|calxeda,hb-sregs|marvell,dove-pmu|renesas,r8a.*-sysc|via,vt8500-pmc",
]);

/** Timers that are platform drivers, against the general rule. */
const isDualModeTimer = compatibleTable(["ti,.*-timer(-1ms)?"]);

/** Properties by which a node offers something that only a driver can register. */
const PROVIDES = /^#(?!address-|size-|interrupt-).*-cells$|^(regulator-name|interrupt-controller)$/;

const provides = (node: TreeNode) => [...node.properties.keys()].some((name) => PROVIDES.test(name));

/** Whether a memory-mapped device does its job only once a driver is bound to it. */
export function needsDriver(node: TreeNode, compatibles: readonly string[]): boolean {
  if (isCoreHardware(compatibles)) return false;
  // `TIMER_OF_DECLARE()` takes the plain timers. PSCI needs its driver only for power domains.
  const name = baseName(node);
  const isTimer = name === "timer" && !isDualModeTimer(compatibles);
  if (isTimer || name === "psci") return provides(node) || node.children.length > 0;
  // A pin controller has no property that gives it away.
  if (isBus(compatibles)) return provides(node) || /^(pinctrl|pinmux|iomux)/.test(name);
  if (!isRegisterBlock(compatibles)) return true;
  if (compatibles.every((each) => isGeneric([each]))) return false;
  if (!node.properties.has("reg")) return true;
  // Children that `simple-mfd` does not see to are there for a driver to read.
  const isSeenTo = (child: TreeNode) =>
    compatibles.includes("simple-mfd") && child.properties.has("compatible");
  return provides(node) || !node.children.every(isSeenTo);
}
