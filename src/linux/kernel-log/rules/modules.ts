import type { Rule } from "../rule.js";

const refused: Rule["fact"] = ([module]) => ({ kind: "module-refused", module });

/** kernel/module */
export const MODULES: readonly Rule[] = [
  {
    pattern: /^calling .* \[(\w+)\] @/,
    fact: ([module]) => ({ kind: "module-loaded", module }),
    printedBy: "trace_initcall_start_cb",
    example: "calling  acme_init+0x0/0x1000 [acme_pwm] @ 99",
  },
  {
    pattern: /^([\w-]+): (?:module verification failed|loading out-of-tree module).* taint/,
    fact: ([module]) => ({ kind: "module-loaded", module }),
    printedBy: "module_augment_kernel_taints",
    example: "acme_pwm: loading out-of-tree module taints kernel.",
  },
  {
    pattern: /^([\w-]+): Unknown symbol /,
    fact: refused,
    printedBy: "simplify_symbols",
    example: "acme_pwm: Unknown symbol pwm_thing (err -2)",
  },
  {
    pattern: /^([\w-]+): disagrees about version of symbol /,
    fact: refused,
    printedBy: "check_version",
    example: "acme_pwm: disagrees about version of symbol module_layout",
  },
  {
    pattern: /^([\w-]+): version magic /,
    fact: refused,
    printedBy: "check_modinfo",
    example: "acme_pwm: version magic '6.1.0 SMP' should be '6.12.0 SMP'",
  },
  {
    pattern: /^Module ([\w-]+) is blacklisted/,
    fact: ([module]) => ({ kind: "module-blacklisted", module }),
    printedBy: "early_mod_check",
    example: "Module acme_pwm is blacklisted",
  },
];
