import { compatibles } from "../../linux/devicetree/properties.js";
import type { TreeNode } from "../../linux/devicetree/tree.js";
import type { Evidence } from "./diagnosis.js";
import type { Scene } from "./scene.js";

export function treeEvidence(scene: Scene, node: TreeNode, text: string): Evidence {
  return { file: scene.inputs.tree?.file ?? "", line: null, text: `${node.path}: ${text}` };
}

/** The node's `compatible`, as a DTS would have it. */
export function compatibleEvidence(scene: Scene, node: TreeNode): Evidence {
  const strings = compatibles(node).map((each) => `"${each}"`);
  return treeEvidence(
    scene,
    node,
    strings.length > 0 ? `compatible = ${strings.join(", ")}` : "no compatible",
  );
}
