import { compatibles } from "../../linux/devicetree/properties.js";
import type { TreeNode } from "../../linux/devicetree/tree.js";
import type { Moment } from "../observe/moments.js";
import type { Sighting } from "../observe/sightings.js";
import { toneOf } from "../observe/tone.js";
import type { Evidence } from "./diagnosis.js";
import type { Scene } from "./scene.js";

const LINES_BEFORE = 3;

export const cite = ({ file, line, text }: Moment): Evidence => ({ file, line, text });

/** The line that says what a device waits for. */
export function reasonLine(sighting: Sighting | undefined): Evidence | null {
  const moment = (sighting?.state === "deferred" ? sighting.reasonAt : sighting?.gaveUp) ?? sighting?.since;
  return moment ? cite(moment) : null;
}

/** The line that decided a device's state, after what was said of it just before. */
export function lastWords(sighting: Sighting | undefined): Evidence[] {
  if (!sighting) return [];
  const { since, reasonAt, gaveUp, lastComplaint, messages, state } = sighting;
  const end = state === "deferred" ? (reasonAt ?? since) : state === "seen" ? lastComplaint : since;
  const before = messages.filter(({ order, message }) =>
    state === "deferred" ? toneOf(message) !== "plain" : order <= (end?.order ?? order),
  );
  const moments = new Set([...before.slice(-LINES_BEFORE), gaveUp, end].flatMap((each) => each ?? []));
  return [...moments].sort((a, b) => a.order - b.order).map(cite);
}

export function treeEvidence(scene: Scene, node: TreeNode, text: string): Evidence {
  return { file: scene.evidence.tree?.file ?? "", line: null, text: `${node.path}: ${text}` };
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
