import { describe, expect, it } from "vitest";

import { at, diagnosisOf, failed, notReady, pending, printed, rootsOf, wholeBoot } from "./diagnosis-of.js";

const provider = (address, kind) => at(address, `acme,${kind}`, { [`#${kind}-cells`]: 0 });
const TREE = {
  "phy: phy@1000": provider(0x1000, "phy"),
  "reset: reset@2000": provider(0x2000, "reset"),
  "pwm: pwm@3000": provider(0x3000, "pwm"),
  "usb@4000": at(0x4000, "acme,usb", { phys: "&phy", resets: "&reset", pwms: "&pwm" }),
};
describe("where the input cannot decide", () => {
  it("three candidates are named with the command that tells them apart, and none is a cause", () => {
    const { causes, questions } = diagnosisOf([pending("4000.usb")], { tree: TREE });
    expect(causes).toEqual([]);
    expect(questions[0].candidates.map(({ device }) => device).toSorted()).toEqual([
      "1000.phy",
      "2000.reset",
      "3000.pwm",
    ]);
    expect(questions[0].check).toMatch(/^ls -d (\/sys\/bus\/\*\/devices\/\d000\.\w+\/driver ?){3}$/);
  });

  it("no name from a log reaches a shell command unless it is plain", () => {
    expect(diagnosisOf([notReady("leds", "$(reboot)")]).causes[0].check).toBe("reprobe collect");
  });

  it("a failure is not said to hold nothing up", () => {
    expect(printed(diagnosisOf([failed("0-0068", -5), pending("sound")]))).not.toContain(
      "holding up no other",
    );
    expect(printed(diagnosisOf([failed("0-0068", -5)]))).toContain("holding up no other");
  });

  it("a device that waits is not the root of those that wait for it", () => {
    expect(rootsOf([pending("1000.phy"), notReady("4000.usb", "1000.phy")])).toEqual([
      "unexplained 1000.phy",
      "unexplained 4000.usb",
    ]);
  });

  it("devices with the same reason share one root", () => {
    const busy = (device) => pending(device, "acme: the secure world is busy");
    expect(rootsOf([busy("1000.crypto"), busy("2000.crypto")])).toEqual([
      "driver-deferred 1000.crypto: 2000.crypto",
    ]);
  });
});

describe("an uncertain device", () => {
  const deferral = "acme 4000.usb: failed to get phy: -517";

  it("is under its cause, which is not proven on its account", () => {
    const diagnosis = diagnosisOf([failed("1000.phy", -22), deferral], { tree: TREE });
    expect(diagnosis).toMatchObject({
      stuck: [],
      uncertain: ["4000.usb"],
      causes: [
        {
          device: "1000.phy",
          blocks: ["4000.usb"],
          certainty: "likely",
          check: expect.stringContaining("devices_deferred"),
        },
      ],
    });
    expect(printed(diagnosis)).toMatch(/^warning\[probe-failed\].*may block 1 device/);
  });

  it("is told with what it may wait for, when a whole boot has gone on without a word of it", () => {
    const { causes, doubts } = diagnosisOf(wholeBoot([deferral], [], { release: "5.4.0" }), { tree: TREE });
    expect(causes).toEqual([]);
    expect(doubts).toMatchObject([
      { device: "4000.usb", suspects: ["1000.phy"], check: expect.stringContaining("devices_deferred") },
    ]);
  });
});

describe("a boot that ends without its root device", () => {
  const waiting = "Waiting for root device /dev/mmcblk0p2...";

  it("leads with the chain that holds it, however small", () => {
    const log = [
      notReady("a", "1000.gpio"),
      notReady("b", "1000.gpio"),
      notReady("5000.mmc", "2000.clock"),
      waiting,
    ];
    const { causes, notes } = diagnosisOf(log);
    expect(causes.map(({ device }) => device)).toEqual(["2000.clock", "1000.gpio"]);
    expect(notes.join()).toContain("the root device is probably on 5000.mmc");
  });

  it("is traced through the tree where the kernel lists nothing", () => {
    const tree = { ...TREE, "mmc@5000": at(0x5000, "acme,mmc", { resets: "&reset" }) };
    const [cause] = diagnosisOf([failed("2000.reset", -22), waiting], { tree }).causes;
    expect(cause).toMatchObject({
      device: "2000.reset",
      certainty: "likely",
      blocks: expect.arrayContaining(["5000.mmc"]),
    });
  });
});

it.each([
  ["acme 1000.clock: sync_state() pending due to 2000.camera", /sync_state.*2000.camera.*matters only if/],
  ["acme 1000.usb: Failed to create device link (0x180) with 0-0050", /1000.usb.*holds no probe back/],
  [pending("kgdboc"), /kgdboc.*matters only to kgdb/],
])("a note says what %j means", (line, note) => {
  expect(diagnosisOf([line]).notes.join()).toMatch(note);
});

describe("with a baseline", () => {
  const good = wholeBoot(["acme-pwm 3000.pwm: 4 channels"], [pending("sound")]);
  const bad = wholeBoot([], [pending("sound"), pending("4000.usb")]);

  it("only what was not stuck there is new", () => {
    expect(diagnosisOf(bad, { baseline: good }).newlyStuck).toEqual(["4000.usb"]);
    expect(diagnosisOf(bad).newlyStuck).toBeNull();
  });

  it("the supplier that has fallen silent is blamed, and what it used to say is quoted", () => {
    const { causes } = diagnosisOf(bad, { tree: TREE, baseline: good });
    expect(causes).toMatchObject([{ device: "3000.pwm", blocks: ["4000.usb"] }]);
    expect(causes[0].evidence).toContainEqual({
      file: "good",
      line: 83,
      text: "acme-pwm 3000.pwm: 4 channels",
    });
  });

  it("that supplier is found by its class where there is no tree", () => {
    const log = wholeBoot([], [pending("backlight", "pwm-backlight: unable to request PWM")]);
    expect(rootsOf(log, { baseline: good })).toEqual(["unbound 3000.pwm: backlight"]);
  });
});

it("a long tree is folded, unless all of it is asked for", () => {
  const diagnosis = diagnosisOf(Array.from({ length: 100 }, (_, i) => notReady(`dev.${i}`, "1000.gpio")));
  expect(printed(diagnosis)).toContain("and 80 more rows (--all shows them)");
  expect(printed(diagnosis, { all: true }).match(/─ dev\./g)).toHaveLength(100);
});

it("the answer grows in step with a chain in which each device has a fault of its own", () => {
  const rowsFor = (length) => {
    const nodes = Array.from({ length }, (_, i) => [
      [`off${i}: off${i}`, { compatible: "acme,off", status: "disabled", "#reset-cells": 0 }],
      [
        `d${i}: d${i}`,
        { compatible: `acme,d${i}`, "#reset-cells": 0, resets: [`&off${i}`, ...(i ? [`&d${i - 1}`] : [])] },
      ],
    ]);
    const log = Array.from({ length }, (_, i) => pending(`d${i}`));
    const { causes, unexplained } = diagnosisOf(log, { tree: Object.fromEntries(nodes.flat()) });
    expect([causes.length, causes[0].blocks.length, unexplained]).toEqual([length, length, []]);
    return causes.flatMap(({ chain }) => chain).length;
  };
  expect(rowsFor(200)).toBeLessThan(2.2 * rowsFor(100));
});

it("a device with dozens of silent suppliers still gets a few candidates", () => {
  const codecs = Array.from({ length: 40 }, (_, i) => [
    `c${i}: codec-${i}`,
    { compatible: `acme,codec${i}`, "#sound-dai-cells": 0 },
  ]);
  const card = { compatible: "acme,card", "sound-dai": codecs.map((_, i) => `&c${i}`) };
  const { questions } = diagnosisOf([pending("sound")], {
    tree: { ...Object.fromEntries(codecs), sound: card },
  });
  expect(questions[0].candidates).toHaveLength(8);
});
