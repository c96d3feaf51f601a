import { InputError } from "../../text/input-error.js";
import type { DeviceTree } from "./tree.js";
import { TreeBuilder } from "./tree-builder.js";

/** One property, as a file. The path starts at the tree's root: `soc/serial@1000/compatible`. */
export type TreeFile = readonly [path: string, bytes: Uint8Array];

/** Builds a tree from a copy of /proc/device-tree. Siblings keep the order in which they first appear. */
export function treeFromFiles(files: Iterable<TreeFile>): DeviceTree {
  const builder = new TreeBuilder();
  let isEmpty = true;
  for (const [path, bytes] of files) {
    const parts = path.split("/").filter((part) => part !== "" && part !== ".");
    const property = parts.pop();
    if (property === undefined) continue;
    isEmpty = false;
    const node = parts.reduce((parent, name) => builder.child(parent, name), builder.root);
    // The kernel makes up a `name` for every node, which the DTB did not hold.
    if (property !== "name") builder.addProperty(node, property, bytes);
  }
  if (isEmpty) throw new InputError("this copy of a device tree holds no properties");
  return builder.finish();
}
