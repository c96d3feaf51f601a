import { compatibles } from "../../linux/devicetree/properties.js";
import { baseName, type DeviceTree, type TreeNode } from "../../linux/devicetree/tree.js";
import type { ModuleIndex } from "../../linux/drivers/module-index.js";

const LONGEST_COMPATIBLE = 80;

/** Bindings that belong to no vendor, so that any board may mean one of them. */
const COMMON =
  `regulator-fixed regulator-gpio pwm-regulator fixed-clock fixed-factor-clock gpio-gate-clock pwm-clock
  pwm-backlight gpio-backlight usb-nop-xceiv mmc-pwrseq-simple mmc-pwrseq-emmc simple-bus simple-mfd mmio-mux gpio-mux
  spi-gpio i2c-gpio hdmi-connector`.split(/\s+/);

/** Words with which vendors end a `compatible`. */
const KINDS =
  `adc backlight ccu clk clock clocks codec controller dma efuse firmware gpio hdmi i2c i2s iommu mailbox mbox
  ocotp panel phy pinctrl pmic power pwm regulator reset usbphy`.split(/\s+/);

/** Two neighbours swapped, or one letter lost or added. Other differences are what tells real parts apart. */
function isSlip(written: string, meant: string): boolean {
  if (written === meant || Math.abs(written.length - meant.length) > 1) return false;
  let at = 0;
  while (written[at] === meant[at]) at++;
  const [a, b] = [written.slice(at), meant.slice(at)];
  if (a.length === b.length)
    return a[0] === b[1] && a[1] === b[0] && a.slice(2) === b.slice(2) && !/^\d\d/.test(a);
  const [longer, shorter] = a.length > b.length ? [a, b] : [b, a];
  return longer.slice(1) === shorter && COMMON.includes(meant);
}

export interface Misspelling {
  readonly written: string;
  readonly meant: string;
}

/** Finds a `compatible` that some module would match if two of its letters changed places. */
export function misspeltAlias(node: TreeNode, modules: ModuleIndex): Misspelling | undefined {
  for (const written of compatibles(node).filter((each) => each.length < LONGEST_COMPATIBLE)) {
    const swaps = [...written.slice(1)].map(
      (letter, i) => written.slice(0, i) + letter + written[i] + written.slice(i + 2),
    );
    const meant = swaps.find(
      (each) => isSlip(written, each) && modules.modulesForAlias(`of:NnodeT(null)C${each}`).length > 0,
    );
    if (meant) return { written, meant };
  }
  return undefined;
}

/** The string, with its last word put right if that is a slip for the kind of device. */
function withKindMended(written: string, node: TreeNode): string | undefined {
  const last = /[^,_-]*$/.exec(written)?.[0] ?? "";
  // With another first letter it is another thing: a dac, an mpic.
  const kind = [...KINDS, baseName(node)].find((each) => each[0] === last[0] && isSlip(last, each));
  return kind && written.slice(0, -last.length) + kind;
}

/** Finds a `compatible` that is used once, and is one slip away from a common one or another in the tree. */
export function misspellings(tree: DeviceTree): (node: TreeNode) => Misspelling | undefined {
  let uses: Map<string, number> | undefined;
  return (node) => {
    if (!uses) {
      uses = new Map(COMMON.map((each) => [each, 2]));
      for (const each of tree.nodes.flatMap(compatibles)) uses.set(each, (uses.get(each) ?? 0) + 1);
    }
    for (const written of compatibles(node).filter((each) => uses?.get(each) === 1)) {
      const meant = [...uses.keys()].find((each) => isSlip(written, each)) ?? withKindMended(written, node);
      if (meant) return { written, meant };
    }
    return undefined;
  };
}
