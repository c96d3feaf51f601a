import { describe, expect, it } from "vitest";
import { deriveBoard } from "../../../src/linux/board/board.js";
import { findNode } from "../../../src/linux/board/find-node.js";
import { boardOf, type NodeSpec } from "../../support/dtb.js";
import { at, bus, cells, chip, controller, names } from "./specs.js";

function ownerOf(path: string, root: NodeSpec) {
  const board = boardOf(root);
  const { kind, node } = board.ownerOf(board.tree.nodeAt(path));
  return `${kind} ${node.path}`;
}

describe("a platform device's name", () => {
  it("is its address, translated through every bus above it, and its node's name", () => {
    const inner = bus({ ranges: [0, 0x100, 0x10, 0x20, 0x800, 0x100], "uart@24": at(0x24) });
    expect(names({ soc: bus({ ranges: [0, 0xa0000000, 0x1000], inner }) })).toEqual([
      "soc",
      "soc:inner",
      "a0000804.uart",
    ]);
  });

  it("holds a 64-bit address exactly", () => {
    expect(names({ ...cells(2, 1), "a@0": at(0, { reg: [0xffffffff, 0xfffffff1, 4] }) })).toEqual([
      "fffffffffffffff1.a",
    ]);
  });

  it("is its path from the nearest ancestor with an address, where it has none of its own", () => {
    const root = { "bus@80": bus({ reg: [0x80, 8], "a@4": at(4), b: { compatible: "acme,b" } }) };
    expect(names(root)).toEqual(["80.bus", "80.bus:a@4", "80.bus:b"]);
    expect(names({ soc: bus({ ranges: [0, 0, 8], "a@8": at(8) }) })).toContain("soc:a@8");
  });

  it("includes the lowest bit of a mask", () => {
    expect(names({ "led@8,4": at(8, { mask: 0x30 }) })).toEqual(["8.4.led"]);
  });

  it("is not sought through an endless ranges", () => {
    expect(() => names({ soc: bus({ ranges: Array(3 * 513).fill(0), "a@1": at(1) }) })).toThrow(
      /^node \/soc\/a@1: .* 512 rows/,
    );
  });

  it("gets a suffix where it would be taken twice", () => {
    expect(names({ "a@1": at(1), "a@1,0": at(1) })).toEqual(["1.a", "1.a#2"]);
  });
});

describe("populating", () => {
  it("registers the children of plain buses at boot, and other children in their parent's probe", () => {
    const glue = at(2, { ...cells(1, 1), ranges: true, "core@3": at(3) });
    const { devices } = boardOf({ soc: bus({ ranges: true, "glue@2": glue }) });
    expect(devices.map(({ name, parent, populated }) => [name, parent?.name, populated])).toEqual([
      ["soc", undefined, "boot"],
      ["2.glue", "soc", "boot"],
      ["3.core", "2.glue", "parent-probe"],
    ]);
  });

  it("puts a PrimeCell on the AMBA bus", () => {
    expect(
      boardOf({ "serial@1": at(1, { compatible: ["arm,pl011", "arm,primecell"] }) }).devices[0].bus,
    ).toBe("amba");
  });

  it("registers /firmware's children and the few reserved regions that have drivers", () => {
    const root = {
      firmware: { scm: { compatible: "acme,scm" } },
      "reserved-memory": { ranges: true, "log@1": at(1, { compatible: "ramoops" }), "pool@2": at(2) },
    } as const;
    expect(names(root)).toEqual(["firmware:scm", "1.log"]);
  });

  it("numbers I2C and SPI buses by alias, and the others upward from the highest alias", () => {
    const { devices } = boardOf({
      aliases: { i2c3: "/i2c@2", spi1: "/spi@3" },
      "i2c@1": controller(1, { "a@50": chip(0x50) }),
      "i2c@2": controller(2, { "b@1a": chip(0x1a), "ten-bit@123": chip(0x80000123) }),
      "spi@3": controller(3, { "c@2": chip(2) }),
    });
    const children = devices.filter(({ populated }) => populated === "parent-probe");
    expect(children.map(({ name, nameIsCertain }) => [name, nameIsCertain])).toEqual([
      ["4-0050", false],
      ["3-001a", true],
      ["3-a123", true],
      ["spi1.2", true],
    ]);
  });

  it("makes the chips behind a multiplexer its children, on a bus of their own", () => {
    const mux = chip(0x70, { "i2c@0": { ...cells(1, 0), reg: 0, "eeprom@50": chip(0x50) } });
    const board = boardOf({ "i2c@1": controller(1, { "i2c-mux@70": mux }) });
    expect(board.deviceNamed("1-0050")?.parent?.name).toBe("0-0070");
  });

  it("gives a multiplexer's empty channel a number too", () => {
    const channels = { "i2c@0": { ...cells(1, 0), reg: 0 }, "i2c@1": { reg: 1, "eeprom@50": chip(0x50) } };
    expect(names({ "i2c@1": controller(1, { "i2c-mux@70": chip(0x70, channels) }) })).toContain("2-0050");
  });

  it("does not take a chip for a controller because its compatible ends in a bus", () => {
    const ec = chip(0, { compatible: "acme,ec-spi", keyboard: { compatible: "acme,keys" } });
    expect(boardOf({ "spi@1": controller(1, { "ec@0": ec }) }).devices.at(-1)?.bus).toBe("platform");
  });

  it("knows that a plain bus, a bare syscon and a system timer need no driver", () => {
    const { devices } = boardOf({
      soc: bus({}),
      "regs@1": at(1, { compatible: ["acme,regs", "syscon"] }),
      "timer@2": at(2),
      "resets@3": at(3, { compatible: ["acme,resets", "syscon"], "#reset-cells": 1 }),
      mailroom: { compatible: ["acme,firmware", "simple-mfd"] },
    });
    expect(devices.filter(({ needsDriver }) => needsDriver).map(({ name }) => name)).toEqual([
      "3.resets",
      "mailroom",
    ]);
  });

  it("refuses an overlay and a FIT image, and says what to do", () => {
    expect(() => boardOf({ "fragment@0": { __overlay__: {} } })).toThrow(/overlay.*--overlay/);
    expect(() => boardOf({ images: {}, configurations: {} })).toThrow(/FIT image.*dumpimage/);
  });
});

describe("the owner of a node", () => {
  it("is the device above a pin group, a regulator or a flash partition", () => {
    const root = {
      "pinctrl@1": at(1, { uart: { pins: {} } }),
      "i2c@2": controller(2, { "pmic@34": chip(0x34, { regulators: { ldo1: {} } }) }),
      "flash@3": at(3, { partitions: { compatible: "fixed-partitions", "mac@0": {} } }),
    };
    expect(ownerOf("/pinctrl@1/uart/pins", root)).toBe("device /pinctrl@1");
    expect(ownerOf("/i2c@2/pmic@34/regulators/ldo1", root)).toBe("device /i2c@2/pmic@34");
    expect(ownerOf("/flash@3/partitions/mac@0", root)).toBe("device /flash@3");
  });

  it("is early code for fixed clocks, clocks outside any bus and interrupt controllers", () => {
    const root = {
      osc: { compatible: "fixed-clock" },
      clocks: { pll: { compatible: "acme,pll", "#clock-cells": 0 } },
      "interrupt-controller@1": at(1, { "interrupt-controller": true }),
      "gpio@2": at(2, { "interrupt-controller": true, "gpio-controller": true }),
    } as const;
    expect(names(root)).toEqual(["2.gpio"]);
    for (const path of ["/osc", "/clocks/pll", "/interrupt-controller@1"])
      expect(ownerOf(path, root)).toBe(`early ${path}`);
  });

  it("is not populated under a node that is no bus, or without a compatible", () => {
    const root = {
      regulators: { vcc: { compatible: "regulator-fixed" } },
      soc: bus({ "pwm@1": {} }),
      "regs@2": at(2, { compatible: "syscon", phy: { compatible: "acme,phy" } }),
    };
    for (const path of ["/regulators/vcc", "/soc/pwm@1", "/regs@2/phy"]) {
      expect(ownerOf(path, root)).toBe(`not-populated ${path}`);
    }
  });

  it("is the device that it would have been, and the node that disables it", () => {
    const board = boardOf({
      "i2c@1": controller(1, { status: "disabled", "pmic@34": chip(0x34, { ldo: {} }) }),
    });
    const { tree } = board;
    expect(board.devices).toEqual([]);
    expect(board.ownerOf(tree.nodeAt("/i2c@1/pmic@34/ldo"))).toEqual({
      kind: "disabled",
      node: tree.nodeAt("/i2c@1/pmic@34"),
      disabledAt: tree.nodeAt("/i2c@1"),
    });
  });

  it("can be disabled from outside the tree, along with all below it", () => {
    const { tree } = boardOf({ "i2c@1": controller(1, { "a@2": chip(2) }), "b@3": at(3) });
    expect(deriveBoard(tree, { disabled: [tree.nodeAt("/i2c@1")] }).devices.map(({ name }) => name)).toEqual([
      "3.b",
    ]);
  });
});

describe("finding the node that a user means", () => {
  const board = boardOf({
    aliases: { serial0: "/uart@1" },
    "console: uart@1": at(1),
    "uart@2": at(2),
    "pwm@3": at(3),
  });

  it.each(["/uart@1", "/uart@1/", "console", "&console", "serial0", "1.uart", "uart@1"])(
    "accepts %s",
    (wanted) => {
      expect(findNode(board, wanted).path).toBe("/uart@1");
    },
  );

  it("accepts a name without its address only if it is unique", () => {
    expect(findNode(board, "pwm").path).toBe("/pwm@3");
    expect(() => findNode(board, "uart")).toThrow(
      /2 nodes are called "uart"; give a path: \/uart@1, \/uart@2/,
    );
  });

  it("offers the nearest name", () => {
    expect(() => findNode(board, "/pwm@4")).toThrow('did you mean "/pwm@3"?');
    expect(() => findNode(board, "consol")).toThrow('did you mean "console"?');
  });

  it("says why a tree has no labels", () => {
    expect(() => findNode(boardOf({}), "&i2c1")).toThrow(/only if dtc was given -@/);
  });
});
