import { describe, expect, it } from "vitest";
import { interruptControllers } from "../../../src/linux/devicetree/interrupts.js";
import { type NodeSpec, treeOf } from "../../support/dtb.js";

const controller = { "interrupt-controller": true, "#interrupt-cells": 1 } as const;

function controllersOf(path: string, root: NodeSpec): string[] {
  const tree = treeOf({ "a: a": controller, "b: b": controller, ...root });
  return [...new Set(interruptControllers(tree, tree.nodeAt(path)).map(({ target }) => target.name))];
}

describe("an interrupt", () => {
  it("goes to the interrupt parent of the nearest ancestor that names one", () => {
    const root = { "interrupt-parent": "&a", bus: { "interrupt-parent": "&b", dev: { interrupts: 1 } } };
    expect(controllersOf("/bus/dev", root)).toEqual(["b"]);
  });

  it("follows interrupts-extended rather than interrupts", () => {
    const dev = { "interrupt-parent": "&a", interrupts: 1, "interrupts-extended": ["&b", 4] } as const;
    expect(controllersOf("/dev", { dev })).toEqual(["b"]);
  });

  it("passes through the row of an interrupt-map that its masked address and specifier select", () => {
    const bus = {
      "#address-cells": 1,
      "#interrupt-cells": 1,
      "interrupt-map-mask": [0xf0, 3],
      "interrupt-map": [0x10, 1, "&a", 9, 0x20, 1, "&b", 9],
      "dev@21": { reg: 0x21, interrupts: 5 },
      "dev@31": { reg: 0x31, interrupts: 1 },
    } as const;
    expect(controllersOf("/bus/dev@21", { bus })).toEqual(["b"]);
    expect(controllersOf("/bus/dev@31", { bus })).toEqual([]);
  });

  it("is refused, with its node, when its parents form a loop", () => {
    const root = {
      "x: x": { "interrupt-parent": "&y", interrupts: 1 },
      "y: y": { "interrupt-parent": "&x" },
    };
    expect(() => controllersOf("/x", root)).toThrow(/^node \/x: interrupt-parent leads round in a loop/);
  });

  it("is refused when two maps pass it back and forth", () => {
    const nexus = (to: `&${string}`) => ({
      "#address-cells": 0,
      "#interrupt-cells": 1,
      "interrupt-map": [1, to, 1],
    });
    const root = { "x: x": nexus("&y"), "y: y": nexus("&x"), dev: { "interrupts-extended": ["&x", 1] } };
    expect(() => controllersOf("/dev", root)).toThrow(/^node \/dev: .* loop/);
  });
});
