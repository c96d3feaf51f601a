import type { Rule } from "../rule.js";

/** Serial ports and input devices. */
export const TERMINALS: readonly Rule[] = [
  {
    pattern: /: tty\w+ at (?:MMIO|I\/O)/,
    fact: (_, { device }) => ({ kind: "in-service", devices: [device] }),
    printedBy: "uart_report_port",
    example: "1000.serial: ttyS0 at MMIO 0x1000 (irq = 5, base_baud = 1500000) is a 16550A",
  },
  {
    pattern: /: .{0,200} as \/devices\/(\S+)/,
    fact: ([path]) => ({ kind: "in-service", devices: path.split("/") }),
    printedBy: "input_register_device",
    example: "input: keys as /devices/platform/keys/input/input0",
  },
];
