import type { DeviceTree, TreeNode } from "./tree.js";
import { type OpenNode, TreeBuilder } from "./tree-builder.js";

/** Both lists are held last first, because libfdt and the kernel put what is new in front. */
interface Draft {
  readonly children: string[];
  readonly properties: Map<string, Uint8Array>;
}

const below = (path: string, name: string) => (path === "/" ? `/${name}` : `${path}/${name}`);

/** A copy of a tree that nodes and properties can be added to. Nodes go by their paths. */
export class DraftTree {
  readonly #nodes = new Map<string, Draft>();
  /** libfdt takes a name without a unit address for the first node that has one: `/soc/uart`. */
  readonly #shortPaths = new Map<string, string>();

  constructor(tree: DeviceTree) {
    for (const node of tree.nodes) this.#copy(node);
  }

  #copy({ path, children, properties }: TreeNode): void {
    this.#nodes.set(path, {
      children: children.map(({ name }) => name).reverse(),
      properties: new Map([...properties].reverse()),
    });
    const short = path.replace(/@[^/]*$/, "");
    if (!this.#shortPaths.has(short)) this.#shortPaths.set(short, path);
  }

  #lookUp(path: string): string | undefined {
    return this.#nodes.has(path) ? path : this.#shortPaths.get(path);
  }

  /** The full path of a node, if it is there. */
  find(path: string): string | undefined {
    let found: string | undefined = "/";
    for (const name of path.split("/")) if (name) found = found && this.#lookUp(below(found, name));
    return found;
  }

  /** The path of the child of that name, which is added if it is new. */
  child(parent: string, name: string): string {
    const path = below(parent, name);
    const known = this.#lookUp(path);
    if (known) return known;
    this.#nodes.get(parent)?.children.push(name);
    this.#nodes.set(path, { children: [], properties: new Map() });
    return path;
  }

  set(path: string, name: string, value: Uint8Array): void {
    this.#nodes.get(path)?.properties.set(name, value);
  }

  finish(): DeviceTree {
    const builder = new TreeBuilder();
    const build = (node: OpenNode) => {
      const { children = [], properties = [] } = this.#nodes.get(node.path) ?? {};
      for (const [name, value] of [...properties].reverse()) builder.addProperty(node, name, value);
      for (const name of [...children].reverse()) build(builder.child(node, name));
    };
    build(builder.root);
    return builder.finish();
  }
}
