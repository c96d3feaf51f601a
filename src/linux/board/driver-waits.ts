import { perNode } from "../devicetree/per-node.js";
import { readPhandles } from "../devicetree/phandles.js";
import { compatibles, readStrings } from "../devicetree/properties.js";
import { baseName, closest, type DeviceTree, isWithin, type TreeNode } from "../devicetree/tree.js";
import { compatibleTable } from "./compatible-table.js";
import { Digraph } from "./cycles.js";
import { type BoardDevice, isAwaited } from "./device.js";
import { hasEarlyClocks, hasEarlyInterrupts } from "./early.js";
import { BANK_SUPPLY, registersUnfed } from "./indirect-waits.js";
import type { CodeFor } from "./known-code.js";
import type { BoardLink, DriverWait } from "./link.js";
import { isDiscovered } from "./parts.js";
import type { Reference } from "./references.js";

const has = (node: TreeNode, property: string) => node.properties.has(property);

/** What the driver core takes for a device's own node, and nobody takes for a part of it. */
const TAKEN_BY_THE_CORE = /^(pinctrl-\d+|iommus|assigned-clock.*)$/;
const FEEDS_A_DISPLAY = /lcd|display|dsi|dpi|lvds|ldb/;

/** A test that also holds if one of the node's children passes it. */
const itselfOrAChild = (test: (node: TreeNode) => boolean) =>
  perNode((node) => test(node) || node.children.some(test));

const isPhy = itselfOrAChild((node) => has(node, "#phy-cells"));
const isRegulator = itselfOrAChild(
  (node) => node.name.startsWith("regulator") || has(node, "regulator-name"),
);
const isDisplayConnector = (node: TreeNode) =>
  compatibles(node).some((each) => /^(dp|dvi|hdmi|vga)-connector$/.test(each));
const isPanel = (node: TreeNode) => baseName(node).includes("panel") || has(node, "backlight");

/** `drm_of_find_panel_or_bridge()`: a display pipeline is put together from its far end backwards. */
function isDownstream(supplier: BoardDevice, consumer: BoardDevice): boolean {
  if (isPanel(supplier.node)) return !isPanel(consumer.node);
  if (consumer.bus === "i2c") return isDisplayConnector(supplier.node);
  return supplier.bus === "i2c" && FEEDS_A_DISPLAY.test(baseName(consumer.node));
}

const isUsbConnector = compatibleTable(["(gpio-)?usb-[bc]-connector"]);
const SWITCHES = ["usb-role-switch", "orientation-switch", "mode-switch", "retimer-switch"];

/** `fwnode_usb_role_switch_get()`, `fwnode_typec_mux_get()`: a USB port waits for what steers its lines. */
const isSwitchOf = (connector: TreeNode, peer: TreeNode) =>
  isUsbConnector(compatibles(connector)) && SWITCHES.some((property) => has(peer, property));

/** Audio, MMC and SPI controllers do. Other drivers ask on first use, or do without. */
function requestsDmaInProbe({ node, bus }: BoardDevice): boolean {
  if (has(node, "#sound-dai-cells")) return true;
  return (
    bus === "platform" && /^(mmc|spi)$/.test(baseName(node)) && !compatibles(node).includes("qcom,geni-spi")
  );
}

/** Whether the property sits on something that the consumer's bus finds only after the probe. */
function isOnDiscovered({ from, consumer }: Reference): boolean {
  const nearest = closest(from, (node) => node === consumer.node || isDiscovered(node, compatibles(node)));
  return nearest !== undefined && nearest !== consumer.node;
}

/** What the consumer's probe does about a missing supplier: the binding's habit, and its exceptions. */
export function driverWait(reference: Reference, codeFor: CodeFor): DriverWait {
  const { binding, consumer, from, property, supplier, target, hasGap } = reference;
  if (!isAwaited(supplier)) return "never";
  if (from !== consumer.node && (TAKEN_BY_THE_CORE.test(property) || isOnDiscovered(reference)))
    return "never";
  switch (binding.resource) {
    case "clock":
      if (hasEarlyClocks(codeFor(compatibles(target)))) return "never";
      // A clock controller names its parents, and the framework fills them in when they come. Empty
      // slots show that it goes by their places in the list, and asks for none of them.
      return has(from, "#clock-cells") && (hasGap || supplier.kind !== "device" || has(target, "#phy-cells"))
        ? "never"
        : "always";
    case "interrupt":
      if (hasEarlyInterrupts(codeFor(compatibles(target)))) return "never";
      // `fwnode_mdiobus_phy_device_register()` falls back to polling.
      return from !== consumer.node && /^(ethernet-)?phy$/.test(baseName(from))
        ? "until-timeout"
        : binding.driverWaits;
    case "regulator":
      // These two leave the waiting to their consumers: see `indirect-waits.ts`.
      return BANK_SUPPLY.test(property) || (property === "vin-supply" && registersUnfed(from))
        ? "never"
        : "always";
    case "interconnect":
      // The path called `dma-mem` only says how DMA addresses are translated.
      return readStrings(from, "interconnect-names").join() === "dma-mem" ? "never" : "always";
    case "IOMMU":
      // `of_iommu_xlate()`
      return supplier.kind === "disabled" ? "never" : binding.driverWaits;
    case "PHY":
      // `_of_phy_get()`: a provider that is there answers -ENODEV for a disabled port, and USB hosts go on.
      return supplier.kind === "disabled" && supplier.disabledAt === target && !has(target, "compatible")
        ? "never"
        : "always";
    case "audio component":
      // `fsl_asoc_card_probe()` reads the older property only in the absence of the newer.
      return property === "ssi-controller" && has(from, "audio-cpu") ? "never" : "always";
    case "pin group":
      // `dt_to_map_one_config()`
      return closest(target, (node) => has(node, "pinctrl-use-default")) ? "never" : "always";
    case "DMA channel":
      return requestsDmaInProbe(consumer) ? "always" : "never";
    case "endpoint":
      if (supplier.kind !== "device") return "never";
      return isDownstream(supplier.device, consumer) || isSwitchOf(from, target) ? "always" : "never";
    default:
      return binding.driverWaits;
  }
}

/** `amba_read_periphid()` powers the device, clocks its bus and takes it out of reset. */
export function isNeededForId(tree: DeviceTree, { consumer, from, property, entries }: Reference): boolean {
  if (consumer.bus !== "amba" || from !== consumer.node || has(from, "arm,primecell-periphid")) return false;
  if (property === "clocks") return entries.some(({ name }) => name === "apb_pclk");
  // `genpd_dev_pm_attach()` leaves a device that has several domains to its driver.
  if (property === "power-domains")
    return readPhandles(tree, from, property, "#power-domain-cells").length === 1;
  return property === "resets";
}

/** Whether drivers are known to get by without this supplier where waiting would be a deadlock. */
function givesWay({ consumer, from, property, resource, supplier, through, holdsMatch }: BoardLink): boolean {
  // Nothing gets the driver core past an ID that it cannot read, or the pins of a bank that has no supply.
  if (holdsMatch || through?.resource === "pin group") return false;
  if (from !== consumer.node || isWithin(supplier.node, consumer.node)) return true;
  // A PHY takes what its own controller provides only when that controller starts it.
  if (isPhy(from) && (resource === "clock" || resource === "reset")) return true;
  if (resource === "clock") return has(from, "#clock-cells") || property !== "clocks";
  // `regulator_register()` resolves a regulator's own supply later if it has to.
  if (resource === "regulator") return isRegulator(from);
  return resource === "endpoint" || resource === "pin controller";
}

/** Takes the waits that give way out of every cycle of waits. A cycle that is left is a real deadlock. */
export function breakSoftCycles(devices: readonly BoardDevice[], links: readonly BoardLink[]): BoardLink[] {
  const graph = new Digraph<TreeNode>();
  for (const { node, parent, populated } of devices) {
    if (parent && populated === "parent-probe") graph.addEdge(node, parent.node);
  }
  for (const { consumer, supplier, enforced, driverWaits } of links) {
    if (enforced || driverWaits !== "never") graph.addEdge(consumer.node, supplier.node);
  }
  const inOneCycle = graph.findCycles();
  return links.map((link) =>
    !link.enforced && inOneCycle(link.consumer.node, link.supplier.node) && givesWay(link)
      ? { ...link, driverWaits: "never", failsAtTimeout: false }
      : link,
  );
}
