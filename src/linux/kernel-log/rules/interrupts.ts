import type { Rule } from "../rule.js";

/** Interrupt controllers. */
export const INTERRUPTS: readonly Rule[] = [
  {
    pattern: /of_irq_init: Failed to init (\/\S*)/,
    fact: ([node]) => ({ kind: "early-init-failed", node }),
    printedBy: "of_irq_init",
    example: "OF: of_irq_init: Failed to init /soc/interrupt-controller@1000 ((ptrval)), parent (ptrval)",
  },
  {
    pattern: /no irq domain found for (\S+) !/,
    fact: ([node]) => ({ kind: "no-irq-domain", node }),
    printedBy: "irq_create_fwspec_mapping",
    example: "irq: no irq domain found for pinctrl@1000 !",
  },
];
