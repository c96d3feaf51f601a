import type { Rule } from "../rule.js";

/** PCI and USB. */
export const BUSES: readonly Rule[] = [
  {
    pattern: /: \[([0-9a-f]{4}):[0-9a-f]{4}\] type \w+ class 0x([0-9a-f]{4})/,
    fact: ([vendor, code], { device }) => ({
      kind: "pci-device",
      device,
      vendor: Number.parseInt(vendor, 16),
      class: Number.parseInt(code, 16),
    }),
    printedBy: "pci_setup_device",
    example: "pci 0000:00:02.0: [8086:1234] type 00 class 0x030000 conventional PCI endpoint",
  },
  {
    pattern: /: PCI host bridge to bus /,
    fact: (_, { device }) => ({ kind: "in-service", devices: [device] }),
    printedBy: "pci_register_host_bridge",
    example: "acme-pcie 1000.pcie: PCI host bridge to bus 0000:00",
  },
  {
    pattern: /: (?:irq \d+, )?io mem 0x([0-9a-f]+)/,
    fact: ([address], { device }) => ({ kind: "usb-host", device, address: Number.parseInt(address, 16) }),
    printedBy: "usb_hcd_request_irqs",
    example: "xhci-hcd xhci-hcd.0.auto: irq 77, io mem 0x09200000",
  },
];
