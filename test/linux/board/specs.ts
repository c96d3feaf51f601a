import { boardOf, type NodeSpec } from "../../support/dtb.js";

export const cells = (address: number, size: number) => ({ "#address-cells": address, "#size-cells": size });
export const bus = (rest: NodeSpec) => ({ compatible: "simple-bus", ...cells(1, 1), ...rest });
export const at = (address: number, rest: NodeSpec = {}) => ({
  compatible: "acme,thing",
  reg: [address, 0x10],
  ...rest,
});
export const chip = (reg: number, rest: NodeSpec = {}) => ({ compatible: "acme,chip", reg, ...rest });
export const controller = (address: number, rest: NodeSpec) => at(address, { ...cells(1, 0), ...rest });
export const names = (root: NodeSpec) => boardOf(root).devices.map(({ name }) => name);

export const device = (rest: NodeSpec = {}) => ({ compatible: "acme,thing", ...rest });
export const port = (label: string, remote: `&${string}`) => ({
  port: { [`${label}: endpoint`]: { "remote-endpoint": remote } },
});

/** Each link as `consumer -> supplier: facts`. */
export function links(root: NodeSpec): string[] {
  return boardOf(root).links.map((link) => {
    const { consumer, supplier, enforced, inCycle, driverWaits } = link;
    const facts = [
      supplier.kind !== "device" && supplier.kind,
      enforced && "enforced",
      inCycle && "cycle",
      driverWaits,
    ];
    return `${consumer.name} -> ${supplier.node.name}: ${facts.filter(Boolean).join(" ")}`;
  });
}
