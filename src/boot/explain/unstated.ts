import type { Board, Owner } from "../../linux/board/board.js";
import { supplierBinding } from "../../linux/board/supplier-bindings.js";
import { readPhandle } from "../../linux/devicetree/phandles.js";
import { compatibles } from "../../linux/devicetree/properties.js";
import type { TreeNode } from "../../linux/devicetree/tree.js";
import type { Subject } from "./scene.js";
import { sharesWord } from "./words.js";

const withoutVendor = (name: string) => name.replace(/^[^,]*,/, "");

function targetsOf(
  board: Board,
  node: TreeNode,
  test: (property: string, target: TreeNode) => boolean,
): Owner[] {
  return [...node.properties.keys()].flatMap((property) => {
    const target = readPhandle(board.tree, node, property);
    return target && test(property, target) ? board.ownerOf(target) : [];
  });
}

/** Each platform has its own name for the device that scales its CPUs, and none gives it a node. */
export function cpuSupplies(board: Board, { name }: Subject): Owner[] {
  const cpus = name?.includes("cpufreq") ? board.tree.nodeAt("/cpus")?.children : undefined;
  return (cpus ?? []).flatMap((cpu) =>
    targetsOf(board, cpu, (property) => /-supply$|^nvmem-cells$/.test(property)),
  );
}

/** A number in a property of no known binding is taken for a phandle if the property is called after that node. */
export function vendorSuppliers(board: Board, { node }: Subject): Owner[] {
  if (!node) return [];
  return targetsOf(board, node, (property, target) => {
    const names = [target.name, ...compatibles(target).map(withoutVendor)].join(" ");
    return !supplierBinding(property) && sharesWord(withoutVendor(property), names);
  });
}
