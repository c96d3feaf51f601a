import { describe, expect, it } from "vitest";
import { at, diagnosisOf, failed, pending, rootsOf, wholeBoot } from "./diagnosis-of.js";

describe("a deferral that names no device", () => {
  const line = "probe deferral - supplier 1000.power not ready";

  it("still names its supplier", () => {
    expect(rootsOf([line])).toEqual(["unbound 1000.power: (unnamed)"]);
  });

  it("is no all-clear when the graphics core prints it", () => {
    const { uncertain, stuck } = diagnosisOf(["[drm:acme_bind] *ERROR* failed to find the panel: -517"]);
    expect([uncertain, stuck]).toEqual([["(unnamed)"], []]);
  });

  it.each([
    "acme_probe: failed to get the clock: -517",
    "deferred probe pending: acme: failed to get the clock",
    "ASoC: CODEC DAI acme-hifi not registered",
    "wait for supplier /soc/phy@1000",
  ])("is read in %s", (text) => {
    expect(diagnosisOf([text]).uncertain).toEqual(["(unnamed)"]);
  });

  it("adds no device beside one that has a name", () => {
    expect(diagnosisOf([`platform 2000.mmc: ${line}`, "", line]).uncertain).toEqual(["2000.mmc"]);
  });

  it("adds none to a whole boot", () => {
    const lines = wholeBoot(["[drm:acme_bind] *ERROR* failed to find the panel: -517"], []);
    expect(diagnosisOf(lines).uncertain).toEqual([]);
  });
});

describe("a line that a mail has wrapped", () => {
  it.each([
    ["acme vcc-slot: cannot find GPIO chip", " expander.6, deferring", "expander.6"],
    ["platform vcc-slot: error -EPROBE_DEFER:", "supplier 1000.gpio not ready", "1000.gpio"],
  ])("is read whole: %s", (first, second, root) => {
    expect(rootsOf([first, second])).toEqual([`unbound ${root}: vcc-slot`]);
  });
});

describe("a failure", () => {
  it("of a GPIO chip with a label of its own is its device's", () => {
    const lines = [
      "[    1.000000] gpiochip_add_data_with_key: GPIOs 0..7 (bank-c) failed to register, -28",
      "[    1.000001] acme-sio acme-sio: Failed to register gpiochip 2: -28",
      "[    1.100000] acme-batt acme-batt: cannot find GPIO chip bank-c, deferring",
    ];
    expect(rootsOf(lines)).toEqual(["probe-failed acme-sio: acme-batt"]);
  });

  it("to switch something on does not blame its supplier for being absent", () => {
    const tree = {
      "clock@1000": at(0x1000, "acme,clocks", { "#clock-cells": 0, phandle: 1 }),
      "phy@2000": at(0x2000, "acme,phy", { clocks: [1] }),
    };
    const blamed = (words) => rootsOf([`acme 2000.phy: ${words}`], { tree }).join();
    expect(blamed("failed to get the clock")).toContain("/clock@1000");
    expect(blamed("failed to enable the clock")).not.toContain("/clock@1000");
  });

  it("just after a missing interrupt domain is that controller's doing", () => {
    const tree = {
      "intc@1000": at(0x1000, "acme,intc", {
        "interrupt-controller": true,
        "#interrupt-cells": 1,
        phandle: 1,
      }),
      "keys@2000": at(0x2000, "acme,keys", { "interrupts-extended": [1, 4] }),
      "rtc@3000": at(0x3000, "acme,rtc"),
    };
    const lines = [
      "irq: no irq domain found for intc@1000 !",
      failed("2000.keys", -22),
      failed("3000.rtc", -5),
    ];
    expect(rootsOf(lines, { tree })).toEqual([expect.stringMatching(/ \/intc@1000: 2000.keys$/)]);
  });

  it("for which nothing waits is listed, and is no cause", () => {
    const lines = ["acme 2000.phy: bad lane count", failed("2000.phy", -22)];
    expect(diagnosisOf(lines)).toMatchObject({ causes: [], failures: [{ device: "2000.phy" }], stuck: [] });
  });

  it("of a sound card's part ends what the part said of deferring", () => {
    const { uncertain, failures } = diagnosisOf([
      "acme-dsp 1000.dsp: topology load failed -517",
      "acme-dsp 1000.dsp: ASoC: error at snd_soc_component_probe on 1000.dsp: -22",
    ]);
    expect(uncertain).toEqual([]);
    expect(failures).toMatchObject([{ device: "1000.dsp" }]);
  });

  it("that comes again and again before the boot waits for its root is reported", () => {
    const others = Array.from({ length: 9 }, (_, i) => `acme ${i + 1}000.uart: ready`);
    const complaint = "acme-pmic 0-0048: failed to register ldo3";
    const lines = [complaint, ...others, complaint, "Waiting for root device /dev/mmcblk0p2..."];
    expect(diagnosisOf(lines).failures).toMatchObject([{ device: "0-0048" }]);
  });
});

it("gives a crashed probe as a cause, although nothing waits for it", () => {
  const lines = [
    "acme 1000.gpu: clock rate = 400000000",
    "Unhandled fault: imprecise external abort (0x1406) at 0x00000000",
    "PC is at acme_probe+0x94/0x110",
  ];
  expect(rootsOf(lines)).toEqual(["probe-hung 1000.gpu:"]);
});

it.each([
  ["CODEC DAI intel-hdmi-hifi2", "ehdaudio0D2"],
  ["CPU DAI SSP1 Pin", "0000:00:1f.3"],
  ["CODEC DAI dmic-hifi", "dmic-codec"],
])("knows whose %s is on a PC", (part, device) => {
  const { causes } = diagnosisOf([`acme_card acme_card: ASoC: ${part} not registered`, pending("acme_card")]);
  expect(causes).toMatchObject([{ device, certainty: "likely", blocks: ["acme_card"] }]);
});

it("says that a driver which cannot defer is never tried again", () => {
  const { notes } = diagnosisOf(["acme-off poweroff: probe deferral not supported"]);
  expect(notes.join()).toContain("never tried again (poweroff)");
});

it("asks for no tree where the names are a PC's", () => {
  const asks = (device) =>
    diagnosisOf([pending(device)])
      .wanted.join()
      .includes("--dtb");
  expect(["ACME0001:00", "sof_sdw", "1000.mmc"].map(asks)).toEqual([false, false, true]);
});

it("takes a missing firmware file in a few lines for a failure", () => {
  const { failures } = diagnosisOf(["acme 0-0010: Direct firmware load for acme.bin failed with error -2"]);
  expect(failures).toMatchObject([{ device: "0-0010" }]);
});

it.each(["acme 1000.spi: failed to request DMA channel", "irq: no irq domain found for intc@1000 !"])(
  "does not pass over %s in silence",
  (line) => {
    const { notes, failures } = diagnosisOf([line]);
    expect(failures).toEqual([]);
    expect(notes.join()).toContain(`"${line}" (log:1) may be trouble`);
  },
);
