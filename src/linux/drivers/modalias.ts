import { compatibles, readString, readU32 } from "../devicetree/properties.js";
import { baseName, type TreeNode } from "../devicetree/tree.js";

/** What a device asks `modprobe` for. */
export interface Modalias {
  readonly text: string;
  /** What an alias without wildcards has to name, if that is known: a `compatible`, or the whole text. */
  readonly key?: string;
}

/**
 * The hardware holds a PrimeCell's ID. Arm's parts are numbered after theirs, unless the tree overrides it.
 */
function ambaIds(node: TreeNode, strings: readonly string[]): string[] {
  const override = readU32(node, "arm,primecell-periphid");
  if (override !== undefined) return [override.toString(16).toUpperCase().padStart(8, "0")];
  return strings.flatMap((each) => {
    const [, family, part] = /^arm,(pl|sp)(\d{3})$/.exec(each) ?? [];
    return part ? `00${family === "sp" ? 1 : 0}41${part}` : [];
  });
}

/** The names that a bus matches besides `compatible` strings. */
function busIds(node: TreeNode, strings: readonly string[], bus: string | undefined): string[] {
  // `of_alias_from_compatible()`: the first string without its vendor.
  const part = strings.slice(0, 1).map((each) => each.slice(each.indexOf(",") + 1));
  if (bus === "i2c" || bus === "spi") return part;
  if (bus === "amba") return ambaIds(node, strings).map((id) => `d${id}`);
  if (bus !== "platform") return [];
  // A function of a chip is usually an MFD cell, called after its binding.
  return !node.properties.has("reg") && node.parent?.properties.has("reg") ? part : [];
}

/**
 * The modaliases of a node's device, the best match first. `of_modalias()` joins all `compatible` strings
 * into one; here each has its own, so that a match on a more specific string ranks higher.
 */
export function modaliases(node: TreeNode, bus?: string): Modalias[] {
  const strings = compatibles(node);
  const start = `of:N${baseName(node)}T${readString(node, "device_type") ?? "(null)"}C`;
  const keys = strings.map((each) => each.replaceAll(" ", "_"));
  const ids = busIds(node, strings, bus).map((id) => `${bus}:${id}`);
  return [...keys.map((key) => ({ text: start + key, key })), ...ids.map((text) => ({ text, key: text }))];
}
