import { translateAddress } from "../devicetree/address.js";
import { baseName, type TreeNode } from "../devicetree/tree.js";
import { compatibleTable } from "./compatible-table.js";

/** `CLK_OF_DECLARE()`: clocks that are set up before the timers, and get no device. */
const isEarlyClock = compatibleTable([
  "fixed-(factor-)?clock",
  "allwinner,sun5i-.*-ccu|nextthing,gr8-ccu",
  "arm,sp810",
  "fsl,(imx(1|2.|3.|5.|6(q|sl|sx|ul)|7d)|vf610)-ccm|fsl,.*-clockgen",
  "hisilicon,hi6220-(pmctrl|acpu-sctrl)",
  "marvell,(?!ap80).*-(core|corediv|cpu|divider|gating)-clock|marvell,(mmp|pxa)\\d+-clock",
  "nuvoton,npcm750-clk",
  "nvidia,tegra(114|124|132|210)-car",
  "rockchip,(px30|rk3[0-3]..a?|rk3568|rk3588|rv1108)-(pmu)?cru",
  "samsung,exynos(3250-cmu|4.1.-clock|5410-clock|(5260|7)-clock-.*)",
  "samsung,exynos5433-cmu-(top|cpif|mif|peri[cs]|apollo|atlas)",
  "samsung,exynos(7885|850|autov9\\d*)-cmu-(top|peri|cpucl.)|google,gs101-cmu-(top|misc)",
  "ti,(clkctrl|dm816-fapll-clock)",
  "xlnx,ps7-clkc",
]);

/** `IRQCHIP_DECLARE()` under a node name that does not give it away. */
const isEarlyIrqchip = compatibleTable([
  "brcm,bcm2836-l1-intc",
  "fsl,(tzic|avic)",
  "marvell,(odmi-controller|orion-bridge-intc)",
  "mediatek,mt6577-sysirq",
  "ti,irq-crossbar",
]);

/** Interrupt controllers that are platform drivers, against the general rule. */
const isLateIrqchip = compatibleTable([
  ".*-(aidet|agic|gpc|gpio-intc|intmux|irqsteer|l2-intc)",
  "marvell,(.*-sei|.*-icu(-nsr)?|armada-8k-pic)",
  "qcom,(pdc|mpm)",
  "renesas,(.*irqc|intc-irqpin)",
  "st,stm32mp.*-exti",
  "ti,(sci-int[ar]|pruss-intc|icssg-intc)",
  "(riscv,(aplic|plic0)|sifive,plic-.*)",
]);

/** `of_clk_init()` and `of_irq_init()`: whether the node is set up before the driver core, with no device. */
export function isSetUpEarly(node: TreeNode, compatibles: readonly string[]): boolean {
  if (isEarlyClock(compatibles) || isEarlyIrqchip(compatibles)) return true;
  if (!node.properties.has("interrupt-controller") || node.properties.has("gpio-controller")) return false;
  const looksThePart = /^(interrupt-controller|intc|gic|vic)/.test(baseName(node));
  return looksThePart && translateAddress(node) !== undefined && !isLateIrqchip(compatibles);
}

/** Devices whose clocks and interrupts work from early on. Their drivers add the rest, such as an RTC. */
export const servesEarly = compatibleTable([
  "allwinner,sun(6i|8i-(a23|h3|r40|v3)|50i-h[56])(-a31)?-rtc",
  "fsl,imx(6q|7d|8mq)-gpc",
  "fsl,imx6sll-ccm",
  "samsung,exynos(5250|5420|5800)-clock|samsung,exynos(3250|4.1.|5250|5420)-pmu",
  "st,stm32[fh].*-rcc",
]);

/** `CLK_OF_DECLARE_DRIVER()` with only a few early clocks. Consumers of the others defer until the driver. */
const servesSomeEarly = compatibleTable([
  "amlogic,meson8.*-clkc",
  "aspeed,ast2.00-scu",
  "hisilicon,hi(3660-crgctrl|6220-(ao|sys|media)ctrl)",
  "mediatek,mt(2701|6797|8173)-infracfg",
  "nvidia,tegra[23]0-car",
]);

/** These take the mark off again, so that fw_devlink does wait for their drivers. */
const asksForLinks = compatibleTable(["fsl,imx(7d|8mq)-gpc"]);

/** `fwnode_dev_initialized()`: whether a device's node is marked as set up before its driver binds. */
export const isMarkedInitialised = (compatibles: readonly string[]): boolean =>
  (servesEarly(compatibles) || servesSomeEarly(compatibles)) && !asksForLinks(compatibles);
