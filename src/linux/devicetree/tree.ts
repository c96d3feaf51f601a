/** The kernel's `struct device_node`. Nodes are compared by identity. */
export interface TreeNode {
  /** With its unit address, such as `serial@1000`. The root's name is empty. */
  readonly name: string;
  readonly path: string;
  readonly parent: TreeNode | undefined;
  readonly children: readonly TreeNode[];
  readonly properties: ReadonlyMap<string, Uint8Array>;
}

export interface DeviceTree {
  readonly root: TreeNode;
  /** Every node, each before its children. */
  readonly nodes: readonly TreeNode[];
  nodeAt(path: string): TreeNode | undefined;
  nodeWithPhandle(phandle: number): TreeNode | undefined;
}

/** The name without its unit address, as `%pOFn` prints it. */
export function baseName(node: TreeNode): string {
  const at = node.name.indexOf("@");
  return at < 0 ? node.name : node.name.slice(0, at);
}

export function childNamed(node: TreeNode, name: string): TreeNode | undefined {
  return node.children.find((child) => child.name === name);
}

/** The nearest of `node` and its ancestors that passes `test`. */
export function closest(node: TreeNode | undefined, test: (node: TreeNode) => boolean): TreeNode | undefined {
  let each = node;
  while (each && !test(each)) each = each.parent;
  return each;
}

/** Whether `node` is `ancestor` or lies below it. */
export function isWithin(node: TreeNode, ancestor: TreeNode): boolean {
  return closest(node, (each) => each === ancestor) !== undefined;
}
