import type { BoardLink } from "../../linux/board/board.js";
import type { Certainty } from "./diagnosis.js";
import type { Subject } from "./scene.js";

/** One edge of the chain: why a subject cannot bind. */
export interface Wait {
  readonly on: Subject;
  /**
   * - `kernel`: its reason or a device link names the supplier.
   * - `tree`: the tree refers to a supplier that is known not to work.
   * - `parent`: the supplier is its parent.
   * - `elimination`: of the suppliers that may or may not work, this one fits best.
   * - `name`: there is no tree, and a failed device is called after what is missing.
   */
  readonly basis: "kernel" | "tree" | "parent" | "elimination" | "name";
  readonly certainty: Certainty;
  readonly link?: BoardLink | undefined;
}
