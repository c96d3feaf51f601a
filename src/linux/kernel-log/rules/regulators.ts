import type { Rule } from "../rule.js";

/** A regulator's lines start with its name alone. */
export const REGULATORS: readonly Rule[] = [
  {
    pattern: /^([^:]{1,64}): supplied by (.{1,64})$/,
    fact: ([regulator, supply]) => ({ kind: "regulator-supplied", regulator, supply }),
    printedBy: "set_supply",
    example: "vcc-sd: supplied by vcc-3v3",
  },
  {
    pattern: /^([^\s:]+): disabling$/,
    fact: ([regulator]) => ({ kind: "regulator-unused", regulator }),
    printedBy: "regulator_late_cleanup",
    example: "vcc-sd: disabling",
  },
];
