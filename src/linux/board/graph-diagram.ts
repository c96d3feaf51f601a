import { printable } from "../../text/printable.js";
import type { TreeNode } from "../devicetree/tree.js";
import type { Board } from "./board.js";
import { holdsBack, suppliersOf } from "./graph-edges.js";

interface Box {
  readonly id: string;
  readonly label: string;
  readonly isMissing: boolean;
}

/** From a consumer to its supplier. */
interface Arrow {
  readonly from: string;
  readonly to: string;
  readonly label: string;
  readonly kind: "enforced" | "driver" | "loose";
}

/** Ids are made up, so that text from the tree only ever appears inside a label. */
function diagramOf(board: Board): { boxes: Box[]; arrows: Arrow[] } {
  const boxes = new Map<TreeNode, Box>();
  const idOf = (node: TreeNode, label: string, isMissing = false) => {
    const box = boxes.get(node) ?? { id: `d${boxes.size}`, label, isMissing };
    boxes.set(node, box);
    return box.id;
  };
  for (const { node, name } of board.devices) idOf(node, name);
  const arrows = board.devices.flatMap((device) => {
    const from = idOf(device.node, device.name);
    const own = suppliersOf(board, device).map((edge): Arrow => {
      const { node, kind } = edge.supplier;
      return {
        from,
        to: idOf(node, `${node.path} (${kind})`, true),
        label: edge.property,
        kind: edge.enforced ? "enforced" : holdsBack(edge) ? "driver" : "loose",
      };
    });
    const { parent, populated } = device;
    if (!parent || populated === "boot") return own;
    return [{ from, to: idOf(parent.node, parent.name), label: "parent", kind: "driver" } as const, ...own];
  });
  return { boxes: [...boxes.values()], arrows };
}

const DOT_STYLE = { enforced: "solid", driver: "dashed", loose: "dotted" };

const dotString = (text: string) => `"${printable(text).replace(/["\\]/g, "\\$&").replaceAll("&", "&amp;")}"`;

/** The board in Graphviz's language, line by line. */
export function graphDot(board: Board): string[] {
  const { boxes, arrows } = diagramOf(board);
  return [
    "digraph board {",
    "  rankdir=LR;",
    '  node [shape=box, style=rounded, fontname="sans-serif"];',
    '  edge [fontname="sans-serif", fontsize=10];',
    ...boxes.map(
      ({ id, label, isMissing }) =>
        `  ${id} [label=${dotString(label)}${isMissing ? ', style="rounded,dashed", color=red' : ""}];`,
    ),
    ...arrows.map(
      ({ from, to, label, kind }) =>
        `  ${from} -> ${to} [label=${dotString(label)}, style=${DOT_STYLE[kind]}];`,
    ),
    "}",
  ];
}

const MERMAID_ARROW = { enforced: "==>", driver: "-->", loose: "-.->" };

/** Mermaid reads markup, Markdown and icon names in a label, so all but plain characters become entities. */
const mermaidString = (text: string) =>
  `"${printable(text).replace(/[^A-Za-z0-9 .,@/()-]/gu, (character) => `#${character.codePointAt(0)};`)}"`;

/** The board as a Mermaid flowchart, line by line. */
export function graphMermaid(board: Board): string[] {
  const { boxes, arrows } = diagramOf(board);
  return [
    "flowchart LR",
    ...boxes.map(
      ({ id, label, isMissing }) => `  ${id}[${mermaidString(label)}]${isMissing ? ":::missing" : ""}`,
    ),
    ...arrows.map(
      ({ from, to, label, kind }) => `  ${from} ${MERMAID_ARROW[kind]}|${mermaidString(label)}| ${to}`,
    ),
    "  classDef missing stroke:red,stroke-dasharray:4",
  ];
}
