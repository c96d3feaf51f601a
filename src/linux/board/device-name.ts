import { translateAddress } from "../devicetree/address.js";
import { readU32 } from "../devicetree/properties.js";
import { baseName, type TreeNode } from "../devicetree/tree.js";

export const hex = (value: number, digits = 1): string => value.toString(16).padStart(digits, "0");

/** `of_device_make_bus_id()`: the name that a platform or AMBA device gets from its node. */
export function platformName(node: TreeNode): string {
  const parts: string[] = [];
  for (let each = node; each.parent; each = each.parent) {
    const address = translateAddress(each);
    if (address !== undefined) {
      const mask = readU32(each, "mask");
      const bit = mask === undefined ? "" : `.${((31 - Math.clz32(mask & -mask)) >>> 0).toString(16)}`;
      parts.push(`${address.toString(16)}${bit}.${baseName(each)}`);
      break;
    }
    parts.push(each.name);
  }
  return parts.reverse().join(":");
}
