import { describe, expect, it } from "vitest";
import { at, bus, diagnosisOf, failed, notReady, pending, rootsOf, waitsFor } from "./diagnosis-of.js";

const clock = (address, compatible = "acme,k9-clk") => at(address, compatible, { "#clock-cells": 0 });
const CLOCKED = { "clk: clock@1000": clock(0x1000), "mmc@2000": at(0x2000, "acme,mmc", { clocks: "&clk" }) };

describe("a coprocessor", () => {
  const dsp = (rest) => ({
    "remoteproc@1000": at(0x1000, "acme,k9-adsp-pas", {
      ...rest,
      "glink-edge": {
        router: {
          compatible: "acme,router",
          "dai: dais": { compatible: "acme,dais", "#sound-dai-cells": 0 },
        },
      },
    }),
    sound: { compatible: "acme,card", link: { "link-name": "Media", cpu: { "sound-dai": "&dai" } } },
  });
  const card = pending("sound", "card: Media: error getting cpu dai name");
  const lacks = "remoteproc remoteproc1: Direct firmware load for acme/voice.mbn failed with error -2";

  it("is known by its firmware's name where its lines have only a number", () => {
    const tree = dsp({ "firmware-name": "acme/voice.mbn" });
    expect(rootsOf([lacks, card], { tree })).toEqual(["firmware-missing /remoteproc@1000: sound"]);
  });

  it("is not said to lack a file once it is up", () => {
    const log = [
      "remoteproc remoteproc1: 1000.remoteproc is available",
      lacks,
      "remoteproc remoteproc1: remote processor 1000.remoteproc is now up",
      card,
    ];
    expect(rootsOf(log, { tree: dsp({ "firmware-name": "acme/voice.mbn" }) }).join()).not.toContain(
      "firmware-missing",
    );
  });

  it("is what a card's CPU end waits for, even with no tree", () => {
    expect(rootsOf([lacks, card])).toEqual(["firmware-missing remoteproc1: sound"]);
  });
});

describe("an oops in a probe", () => {
  const oops = (symbol) => ["Internal error: Oops: 96000004 [#1] SMP", `pc : ${symbol}+0x40/0x100`];
  const held = notReady("2000.mmc", "1000.clock");

  it.each([
    ["by the words of its function", { tree: CLOCKED }],
    ["by its class, with no tree", {}],
  ])("is put on the supplier %s", (_, options) => {
    expect(diagnosisOf([...oops("k9_clk_probe"), held], options).causes).toMatchObject([
      { kind: "probe-hung", device: "1000.clock", certainty: "likely" },
    ]);
  });

  it("of another driver is only mentioned", () => {
    const { causes, notes } = diagnosisOf([...oops("acme_rtc_probe"), held], { tree: CLOCKED });
    expect(causes).toMatchObject([{ kind: "unbound" }]);
    expect(notes.join()).toContain("acme_rtc_probe");
  });
});

describe("a failure is not proven to be the root", () => {
  const certainty = (...lines) =>
    diagnosisOf([...lines, notReady("4000.usb", "3000.phy")]).causes[0].certainty;

  it("if its driver asked for a supplier", () => {
    expect(certainty("acme 3000.phy: bad lane count", failed("3000.phy", -22))).toBe("proven");
    expect(certainty("acme 3000.phy: failed to get clock", failed("3000.phy", -22))).toBe("likely");
  });

  it("if an excerpt may have lost the line in which it gave up", () => {
    expect(certainty(failed("3000.phy", -110))).toBe("likely");
  });
});

describe("the log outranks a relative's tree", () => {
  it("where that disables a node whose device speaks", () => {
    const tree = { ...CLOCKED, "clk: clock@1000": { ...clock(0x1000), status: "disabled" } };
    expect(rootsOf([pending("2000.mmc")], { tree })).toEqual(["disabled /clock@1000: 2000.mmc"]);
    expect(rootsOf(["acme 1000.clock: 4 clocks", pending("2000.mmc")], { tree })).toEqual([
      "unexplained 2000.mmc",
    ]);
  });

  it("where a node has moved", () => {
    expect(rootsOf([waitsFor("2000.mmc", "/soc/clock@1000")], { tree: CLOCKED })).toEqual([
      "unbound /clock@1000: 2000.mmc",
    ]);
  });
});

it("a missing interrupt domain picks its controller from among the suppliers", () => {
  const tree = {
    "irq: gpio@1000": at(0x1000, "acme,gpio", {
      "gpio-controller": true,
      "interrupt-controller": true,
      "#interrupt-cells": 0,
    }),
    "phy: phy@3000": at(0x3000, "acme,phy", { "#phy-cells": 0 }),
    "eth@2000": at(0x2000, "acme,eth", { "interrupts-extended": "&irq", phys: "&phy" }),
  };
  const log = ["irq: no irq domain found for gpio@1000 !", pending("2000.eth")];
  expect(rootsOf(log, { tree })).toEqual(["unbound /gpio@1000: 2000.eth"]);
});

it("a device that a driver names itself borrows the links of that driver's node", () => {
  const tree = {
    "phy: phy@3000": at(0x3000, "acme,phy", { "#phy-cells": 0 }),
    "usb@2000": at(0x2000, "fsl,imx27-usb", { phys: "&phy" }),
  };
  expect(rootsOf([pending("ci_hdrc.0", "ci_hdrc: no phy")], { tree })).toEqual([
    "unbound /phy@3000: ci_hdrc.0",
  ]);
});

it("a reset that is a GPIO needs a driver of its own", () => {
  const tree = {
    "i2c@1000": at(0x1000, "acme,i2c", {
      ...bus,
      "gpio: gpio@20": { compatible: "acme,gpio", reg: 0x20, "gpio-controller": true, "#gpio-cells": 0 },
    }),
    pwrseq: { compatible: "mmc-pwrseq-simple", "reset-gpios": "&gpio" },
  };
  const log = ["acme 0-0020: 8 lines", pending("pwrseq", "pwrseq_simple: reset control not ready")];
  expect(diagnosisOf(log, { tree }).causes).toMatchObject([
    { blocks: ["pwrseq"], fix: { config: ["CONFIG_RESET_GPIO"] } },
  ]);
});

it("with no tree, a failed provider is the cause of a waiter for its class, and of no other", () => {
  const log = [
    failed("1-001a", -121, "wm8960"),
    pending("2000.mmc", "acme: failed to get clock"),
    pending("sound", "asoc-simple-card: parse error"),
  ];
  expect(rootsOf(log)).toEqual(["probe-failed 1-001a: sound", "unexplained 2000.mmc"]);
});

it("the name of a DAI link picks its end, among several of the same kind", () => {
  const dai = (address) => at(address, `acme,dai${address}`, { "#sound-dai-cells": 0 });
  const link = (name, cpu) => ({ "link-name": name, cpu: { "sound-dai": cpu } });
  const tree = {
    "a: i2s@1000": dai(0x1000),
    "b: i2s@2000": dai(0x2000),
    sound: { compatible: "acme,card", first: link("Main Out", "&a"), second: link("Main", "&b") },
  };
  const log = [pending("sound", "card: Main Out: error getting cpu dai name")];
  expect(rootsOf(log, { tree })).toEqual(["unbound /i2s@1000: sound"]);
});

it("with no tree, the regulators of one chip share it as their root", () => {
  const log = [waitsFor("1000.mmc", "/i2c@10/chip@40/buck1"), waitsFor("2000.usb", "/i2c@10/chip@40/ldo2")];
  expect(rootsOf(log)).toEqual(["unbound /i2c@10/chip@40: 1000.mmc 2000.usb"]);
});

it("a vendor's module on the blacklist is known by its words", () => {
  const [cause] = diagnosisOf(["Module clk_k9 is blacklisted", pending("2000.mmc")], {
    tree: CLOCKED,
  }).causes;
  expect(cause).toMatchObject({ kind: "no-driver", advice: ["take clk_k9 off the blacklist"] });
});

it("an -ENODEV for want of a supplier leads to it, as a deferral would", () => {
  const after = (words) => rootsOf([`acme 2000.mmc: error ${words}`], { tree: CLOCKED });
  expect(after("-ENODEV: cannot get the clock")).toEqual(["unbound /clock@1000: 2000.mmc"]);
  expect(after("-ENODEV: unknown revision")).toEqual([]);
});
