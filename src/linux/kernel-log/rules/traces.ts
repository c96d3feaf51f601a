import type { Rule } from "../rule.js";

const oops = () => ({ kind: "trace", cause: "oops" }) as const;

/** Oopses, hung tasks and panics. */
export const TRACES: readonly Rule[] = [
  {
    pattern: /^Internal error: .*\[#\d+\]/,
    fact: oops,
    printedBy: "__die",
    example: "Internal error: Oops: 0000000096000004 [#1] PREEMPT SMP",
  },
  {
    pattern: /^Oops\b.*\[#\d+\]/,
    fact: oops,
    printedBy: "__die_header",
    example: "Oops: 0000 [#1] PREEMPT SMP NOPTI",
  },
  {
    pattern: /^(?:general protection fault|invalid opcode|divide error)\b.*: 0000 \[#\d+\]/,
    fact: oops,
    printedBy: "__die_header",
    example: "invalid opcode: 0000 [#1] SMP",
  },
  {
    pattern: /^Unable to handle kernel /,
    fact: oops,
    printedBy: "die_kernel_fault",
    example: "Unable to handle kernel NULL pointer dereference at virtual address 0000000000000010",
  },
  {
    pattern: /^Unhandled (?:fault|prefetch abort): .* at 0x/,
    fact: oops,
    printedBy: "do_DataAbort",
    example: "Unhandled fault: imprecise external abort (0x1406) at 0x00000000",
  },
  {
    pattern: /^SError Interrupt on CPU/,
    fact: oops,
    printedBy: "arm64_serror_panic",
    example: "SError Interrupt on CPU1, code 0x00000000bf000002 -- SError",
  },
  {
    pattern: /^INFO: task .{1,40} blocked for more than /,
    fact: () => ({ kind: "trace", cause: "hung-task" }),
    printedBy: "check_hung_task",
    example: "INFO: task kworker/u8:1:41 blocked for more than 120 seconds.",
  },
  {
    pattern: /^WARNING: (?:CPU: \d+|at \S+|\S+:\d+ at )/,
    fact: () => ({ kind: "trace", cause: "warning" }),
    printedBy: "__warn",
    example: "WARNING: CPU: 0 PID: 1 at drivers/acme/core.c:80 acme_probe+0x40/0x90",
  },
  {
    pattern: /^sysfs: cannot create duplicate filename /,
    fact: () => ({ kind: "trace", cause: "warning" }),
    printedBy: "sysfs_warn_dup",
    example: "sysfs: cannot create duplicate filename '/bus/platform/devices/acme-volts'",
  },
  {
    pattern:
      /^(?:pc : |PC is at |epc : |RIP: \w+:|.{1,100} from (?:\[<\w+>\] )?|\[<\w+>\] )?\(?([\w.]+)\+0x\w+\/0x\w+(?: \[(\w+))?/,
    fact: ([symbol, module]) => ({ kind: "frame", symbol, module: module || undefined }),
    printedBy: "dump_backtrace",
    example: "pc : acme_clk_probe+0x48/0x120 [clk_acme]",
  },
  {
    pattern: /^Kernel panic - not syncing: (?!VFS: Unable to mount)(.+)/,
    fact: ([message]) => ({ kind: "panic", message }),
    printedBy: "panic",
    example: "Kernel panic - not syncing: Attempted to kill init! exitcode=0x0000000b",
  },
];
