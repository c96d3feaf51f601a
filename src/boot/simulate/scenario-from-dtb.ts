import type { KernelOptions } from "../../../machines/profiles.js";
import { deriveBoard } from "../../linux/board/board.js";
import { readDtb } from "../../linux/devicetree/read-dtb.js";
import type { Scenario } from "../../model/scenario/schema.js";
import { boardScenario } from "./board-scenario.js";
import { type Faults, withFaults } from "./what-if.js";

/** The boot of the board that a DTB describes, as `reprobe run` plays it. */
export function scenarioFromDtb(
  dtb: Uint8Array,
  options: Faults & Pick<KernelOptions, "kernel"> = {},
): Scenario {
  const { board, failing } = withFaults(deriveBoard(readDtb(dtb)), options);
  return { ...boardScenario(board, { kernel: options.kernel, failing }), kernel: options.kernel };
}
