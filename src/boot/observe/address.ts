import type { Board } from "../../linux/board/board.js";
import type { Moment } from "./moments.js";
import { plainNameOf } from "./names.js";

/** The name of a node's device: by the tree, or else by the usual rule. */
export function deviceOfNode(path: string, board: Board | undefined): string {
  const node = board?.tree.nodeAt(path);
  return (node && board?.deviceAt(node)?.name) ?? plainNameOf(path);
}

/** Gives to its device each line that knows it only by its node, or by a name such as `remoteproc0`. */
export function addressed(moments: readonly Moment[], board: Board | undefined): Moment[] {
  const owners = new Map<string, string>();
  return moments.map((moment): Moment => {
    if (moment.kind === "class-device") owners.set(moment.name, moment.device);
    if (moment.kind === "node-waiting")
      return { ...moment, kind: "waiting", device: deviceOfNode(moment.node, board) };
    if (moment.kind !== "firmware-failed" && moment.kind !== "start-failed") return moment;
    const device = owners.get(moment.device);
    return device === undefined
      ? moment
      : { ...moment, device, ...("driver" in moment && { driver: undefined }) };
  });
}
