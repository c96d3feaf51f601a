import { counted, type Line, type Span, styled } from "../../text/styled.js";
import { readString } from "../devicetree/properties.js";
import type { Board, BoardDevice } from "./board.js";
import { type Edge, holdsBack, supplierName, suppliersOf } from "./graph-edges.js";

/** Names longer than this push their own line out, rather than the whole column. */
const WIDEST_COLUMN = 32;

function remarkOn(edge: Edge): Span | undefined {
  const { supplier } = edge;
  const style = holdsBack(edge) ? "red" : "dim";
  if (supplier.kind === "not-populated") return styled(style, "never becomes a device");
  if (supplier.kind === "disabled") {
    return styled(
      style,
      supplier.disabledAt === supplier.node ? "disabled" : `${supplier.disabledAt.path} is disabled`,
    );
  }
  if (edge.inCycle) return styled("yellow", holdsBack(edge) ? "in a cycle; the driver waits" : "in a cycle");
  if (edge.enforced || !holdsBack(edge)) return undefined;
  if (edge.through) return styled("dim", `through ${supplierName(edge.through)}`);
  return styled("dim", edge.driverWaits === "always" ? "the driver waits" : "waits until the timeout");
}

function supplierLine(edge: Edge, width: number): Line {
  const remark = remarkOn(edge);
  return [
    holdsBack(edge) ? "  needs " : styled("dim", "  uses  "),
    `${supplierName(edge).padEnd(width)}  `,
    styled("cyan", edge.property),
    ...(remark ? ["  (", remark, ")"] : []),
  ];
}

function deviceLine({ name, node, bus, parent, populated, needsDriver }: BoardDevice): Line {
  const facts = [
    bus !== "platform" && bus !== "other" && bus,
    populated === "parent-probe" && `added by ${parent?.name}`,
    !needsDriver && "needs no driver",
  ].filter(Boolean);
  return [
    styled("bold", name),
    styled("dim", `  ${node.path}${facts.length > 0 ? `  (${facts.join(", ")})` : ""}`),
  ];
}

/** Each device with its suppliers below it. `source` names the board if its tree has no `model`. */
export function graphText(board: Board, source: string): Line[] {
  const entries = board.devices.map((device) => ({ device, edges: suppliersOf(board, device) }));
  const edges = entries.flatMap((entry) => entry.edges);
  const width = edges.reduce(
    (widest, edge) => Math.max(widest, Math.min(supplierName(edge).length, WIDEST_COLUMN)),
    0,
  );
  const enforced = edges.filter((edge) => edge.enforced).length;
  const missing = edges.filter((edge) => edge.supplier.kind !== "device" && holdsBack(edge)).length;
  return [
    [
      styled("bold", readString(board.tree.root, "model") || source),
      `: ${counted(entries.length, "device")}, ${counted(edges.length, "link")}, ${enforced} enforced by fw_devlink`,
      ...(missing > 0 ? [", ", styled("red", `${missing} to a supplier that never comes`)] : []),
    ],
    "",
    ...entries.flatMap(({ device, edges }) => [
      deviceLine(device),
      ...edges.map((edge) => supplierLine(edge, width)),
    ]),
  ];
}
