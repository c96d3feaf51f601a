import { perNode } from "../devicetree/per-node.js";
import { readString, readStrings } from "../devicetree/properties.js";
import { closest, type TreeNode } from "../devicetree/tree.js";

/** The lists of names that are not called after their property, as `clock-names` is after `clocks`. */
const ODD_LISTS = new Map([["interrupts-extended", "interrupt-names"]]);

const pinStates = perNode((node) => readStrings(node, "pinctrl-names"));

/** What a driver calls each entry of a property when it asks for it, and so in its messages. */
export function entryNames(node: TreeNode, property: string): (index: number) => string | undefined {
  const stem = /^(.+)-(?:supply|gpios?)$/.exec(property)?.[1];
  if (stem) return () => stem;
  const state = /^pinctrl-(\d+)$/.exec(property)?.[1];
  if (state) return () => pinStates(node)[Number(state)];
  if (property === "sound-dai") {
    const daiLink = closest(node, (each) => each.properties.has("link-name"));
    return () => daiLink && readString(daiLink, "link-name");
  }
  const names = readStrings(node, ODD_LISTS.get(property) ?? `${property.replace(/(?<=x)es$|s$/, "")}-names`);
  return (index) => names[index];
}
