import { compatibles } from "../../linux/devicetree/properties.js";
import { baseName, type TreeNode } from "../../linux/devicetree/tree.js";
import type { Scene, Subject } from "./scene.js";

const LONGEST_COMPATIBLE = 80;
/** A tree with more unknown devices than this is for another kernel, and not misspelt. */
const MOST_STRANGERS = 200;

/** Words with which vendors end a `compatible`. */
const KINDS =
  `adc backlight ccu clk clock clocks codec controller dma efuse firmware gpio hdmi i2c i2s iommu mailbox mbox
  ocotp panel phy pinctrl pmic power pwm regulator reset usbphy`.split(/\s+/);

/** The string with each pair of neighbours swapped. Two digits swapped make another chip. */
const swapsOf = (text: string): string[] =>
  [...text.slice(1)]
    .map((letter, i) => text.slice(0, i) + letter + text[i] + text.slice(i + 2))
    .filter((each, i) => each !== text && !/^\d\d/.test(text.slice(i)));

/** For drivers that the catalogue lacks: one of the kernel's own aliases, or the kind of device, is a swap away. */
function unswapped({ kernel }: Scene, written: string, node: TreeNode): string | undefined {
  const last = /[^,_-]*$/.exec(written)?.[0] ?? "";
  const kinds = [...KINDS, baseName(node)];
  // With another first letter it is another thing: a dac, an mpic.
  const kind = kinds.includes(last)
    ? undefined
    : swapsOf(last).find((each) => each[0] === last[0] && kinds.includes(each));
  const hasAlias = (each: string) => kernel.modules?.modulesForAlias(`of:NnodeT(null)C${each}`).length;
  return (
    (kernel.modules && swapsOf(written).find(hasAlias)) || (kind && written.slice(0, -last.length) + kind)
  );
}

/** The `compatible` of a node that nothing knows, if it is one slip away from a known one. */
export function misspellingOf(
  scene: Scene,
  subject: Subject,
): { written: string; meant: string } | undefined {
  const { node } = subject;
  if (!node || scene.matchesOf(subject).length > 0 || scene.strangers() > MOST_STRANGERS) return undefined;
  for (const written of compatibles(node).filter(({ length }) => length < LONGEST_COMPATIBLE)) {
    const meant = unswapped(scene, written, node) ?? scene.kernel.catalogue.nearest(written);
    if (meant) return { written, meant };
  }
  return undefined;
}
