import { InputError } from "../../text/input-error.js";
import { counted } from "../../text/styled.js";
import { TREE_LIMITS } from "./limits.js";
import { phandleOf } from "./properties.js";
import type { DeviceTree, TreeNode } from "./tree.js";

export interface OpenNode extends TreeNode {
  readonly parent: OpenNode | undefined;
  readonly children: OpenNode[];
  readonly properties: Map<string, Uint8Array>;
  readonly depth: number;
}

/** Gathers nodes and properties from any source, and holds the tree to its limits. */
export class TreeBuilder {
  readonly root: OpenNode = {
    name: "",
    path: "/",
    parent: undefined,
    children: [],
    properties: new Map(),
    depth: 0,
  };
  readonly #byPath = new Map<string, OpenNode>([["/", this.root]]);
  #propertyCount = 0;

  /** The child of that name, which is added if it is new. */
  child(parent: OpenNode, name: string): OpenNode {
    const path = parent.parent ? `${parent.path}/${name}` : `/${name}`;
    const known = this.#byPath.get(path);
    if (known) return known;
    const depth = parent.depth + 1;
    if (depth > TREE_LIMITS.depth) refuse(parent, `nodes nest deeper than ${TREE_LIMITS.depth} levels`);
    if (path.length > TREE_LIMITS.pathLength) {
      refuse(parent, `a path is longer than ${counted(TREE_LIMITS.pathLength, "character")}`);
    }
    if (this.#byPath.size >= TREE_LIMITS.nodes) {
      refuse(parent, `the tree has more than ${counted(TREE_LIMITS.nodes, "node")}`);
    }
    const node: OpenNode = { name, path, parent, children: [], properties: new Map(), depth };
    parent.children.push(node);
    this.#byPath.set(path, node);
    return node;
  }

  /** As in the kernel, the first property of a name is the one that counts. */
  addProperty(node: OpenNode, name: string, value: Uint8Array): void {
    if (++this.#propertyCount > TREE_LIMITS.properties) {
      refuse(node, `the tree has more than ${counted(TREE_LIMITS.properties, "property", "properties")}`);
    }
    if (name === "compatible" && node.parent && value.length > TREE_LIMITS.compatibleBytes) {
      refuse(node, `compatible is longer than ${counted(TREE_LIMITS.compatibleBytes, "byte")}`);
    }
    if (!node.properties.has(name)) node.properties.set(name, value);
  }

  finish(): DeviceTree {
    const nodes: TreeNode[] = [];
    const byPhandle = new Map<number, TreeNode>();
    const visit = (node: TreeNode) => {
      nodes.push(node);
      const phandle = phandleOf(node);
      if (phandle && !byPhandle.has(phandle)) byPhandle.set(phandle, node);
      node.children.forEach(visit);
    };
    visit(this.root);
    return {
      root: this.root,
      nodes,
      nodeAt: (path) => this.#byPath.get(path),
      nodeWithPhandle: (phandle) => byPhandle.get(phandle),
    };
  }
}

function refuse(node: TreeNode, reason: string): never {
  throw new InputError(reason, { place: `node ${node.path}` });
}
