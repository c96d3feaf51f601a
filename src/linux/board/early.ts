import { translateAddress } from "../devicetree/address.js";
import { baseName, type TreeNode } from "../devicetree/tree.js";
import type { KnownCode } from "./known-code.js";

/** `of_clk_init()` and `of_irq_init()`: whether the node is set up before the driver core, with no device. */
export function isSetUpEarly(node: TreeNode, { early, drivers }: KnownCode): boolean {
  if (early.length > 0 || drivers.length > 0) {
    // A timer leaves the node's mark as it finds it. Any other code that asks for a device gets one.
    const marks = early.filter(
      ({ provides, traits }) => traits.includes("no-device") || !provides.includes("timer"),
    );
    return marks.length > 0 && marks.every(({ traits }) => traits.includes("no-device"));
  }
  // Of the interrupt controllers that the catalogue does not know, most are.
  if (!node.properties.has("interrupt-controller") || node.properties.has("gpio-controller")) return false;
  return /^(interrupt-controller|intc|gic|vic)/.test(baseName(node)) && translateAddress(node) !== undefined;
}

/** A device whose interrupts work from early on. Its driver adds something else, such as power domains. */
export const hasEarlyInterrupts = ({ early }: KnownCode): boolean =>
  early.some(({ provides }) => provides.includes("irq"));

/**
 * `CLK_OF_DECLARE_DRIVER()`: whether all of a device's clocks work from early on. A driver in the same file adds
 * the rest of them, unless it is there for an RTC.
 */
export const hasEarlyClocks = ({ early, drivers }: KnownCode): boolean =>
  early.some(
    ({ provides, source }) =>
      provides.includes("clock") &&
      !drivers.some((driver) => driver.source === source && !driver.provides.includes("rtc")),
  );

/** `fwnode_dev_initialized()`: whether a device's node is marked as set up before its driver binds. */
export const isMarkedInitialised = ({ early }: KnownCode): boolean =>
  early.some(
    ({ provides, traits }) =>
      (provides.includes("clock") || provides.includes("irq")) && !traits.includes("asks-for-links"),
  );
