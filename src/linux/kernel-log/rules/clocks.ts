import { driverReason } from "../reason.js";
import type { Rule } from "../rule.js";

/** Clocks and timers. */
export const CLOCKS: readonly Rule[] = [
  {
    pattern: /^(\/\S+): Failed to get clk index: (\d+) ret: -517/,
    fact: ([node, index]) => ({
      kind: "node-waiting",
      node,
      reason: driverReason("", `Failed to get clk index: ${index}`),
    }),
    printedBy: "of_clk_bulk_get",
    example: "/soc/pcie@1000: Failed to get clk index: 1 ret: -517",
  },
  {
    pattern: /^(?:[\w-]+: )?(\/\S+): (?:[Cc]ould ?n[o']t|[Uu]nable to|[Ff]ailed to|[Cc]an(?:no|')t) map\b/,
    fact: ([node]) => ({ kind: "early-init-failed", node }),
    printedBy: "of_clk_init",
    example: "/soc/clock@1000: unable to map its registers",
  },
  {
    pattern: /^(?:timer_probe: )?Failed to initialize '(\/\S+)': -\d+/,
    fact: ([node]) => ({ kind: "early-init-failed", node }),
    printedBy: "timer_probe",
    example: "Failed to initialize '/soc/timer@1000': -22",
  },
];
