import { describe, expect, it } from "vitest";
import { at, bus, pending, rootsOf } from "./diagnosis-of.js";

describe("a ring of which the kernel names no step", () => {
  const clock = (reg, parent) => ({ compatible: "acme,pll", reg, "#clock-cells": 0, clocks: parent });
  const plls = {
    "i2c@1000": at(0x1000, "acme,i2c", {
      ...bus,
      "a: pll@4e": clock(0x4e, "&b"),
      "b: pll@4f": clock(0x4f, "&a"),
    }),
  };
  const chips = ["0-004e", "0-004f"].map((name) => `i2c ${name}: deferred probe pending`);

  it("is the cause where its members are stuck and have no other supplier", () => {
    expect(rootsOf(chips, { tree: plls })).toEqual(["cycle /i2c@1000/pll@4e: 0-004e 0-004f"]);
  });

  it("yields to a supplier that is disabled", () => {
    const tree = structuredClone(plls);
    tree["rst: reset@2000"] = at(0x2000, "acme,reset", { "#reset-cells": 0, status: "disabled" });
    tree["i2c@1000"]["a: pll@4e"].resets = "&rst";
    expect(rootsOf(chips, { tree })).toEqual(["disabled /reset@2000: 0-004e 0-004f"]);
  });

  it("may run through a device that is never made, as an expander behind the switch that it steers", () => {
    const expander = { compatible: "acme,gpio", reg: 0x20, "gpio-controller": [], "#gpio-cells": 0 };
    const tree = {
      "host: i2c@1000": at(0x1000, "acme,i2c", bus),
      "i2c-mux": {
        compatible: "i2c-mux-gpio",
        "i2c-parent": "&host",
        "mux-gpios": "&select",
        ...bus,
        "i2c@0": { reg: 0, ...bus, "select: gpio@20": expander },
      },
    };
    expect(rootsOf([pending("i2c-mux")], { tree })).toEqual(["cycle /i2c-mux: i2c-mux"]);
  });
});

it("a power sequence inside its host is mislaid, and no ring", () => {
  const host = { "mmc-pwrseq": "&sequence", "sequence: pwrseq": { compatible: "mmc-pwrseq-simple" } };
  const tree = { "mmc@1000": at(0x1000, "rockchip,rk3288-dw-mshc", host) };
  expect(rootsOf([pending("1000.mmc")], { tree })).toEqual(["not-populated /mmc@1000/pwrseq: 1000.mmc"]);
});

it("an audio interface that is called as a card is does not wait for the codec that it clocks", () => {
  const cells = { "#sound-dai-cells": 0 };
  const tree = {
    "dmac: dma-controller@3000": at(0x3000, "acme,dma", { "#dma-cells": 0 }),
    "ssi: sound@2000": at(0x2000, "acme,ssi", { ...cells, "#clock-cells": 0, dmas: "&dmac" }),
    "i2c@1000": at(0x1000, "acme,i2c", {
      ...bus,
      "codec@10": { compatible: "acme,codec", reg: 0x10, ...cells, clocks: "&ssi" },
    }),
  };
  const log = [
    pending("2000.sound"),
    "i2c 0-0010: deferred probe pending: i2c: supplier 2000.sound not ready",
  ];
  expect(rootsOf(log, { tree })).toEqual(["unbound /dma-controller@3000: 0-0010 2000.sound"]);
});
