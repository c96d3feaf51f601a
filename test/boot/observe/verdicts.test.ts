import { describe, expect, it } from "vitest";
import { boardOf } from "../../support/dtb.js";
import { CLEAR, defers, INIT, LATE, notReady, pending, read, start, verdicts } from "./read-text.js";

const unit = (address, rest = {}) => ({ compatible: "acme,unit", reg: [address, 0x100], ...rest });
const board = boardOf({
  aliases: { mmc1: "/mmc@2000" },
  "mmc@1000": unit(0x1000),
  "mmc@2000": unit(0x2000),
  "i2c@3000": unit(0x3000, {
    "#address-cells": 1,
    "#size-cells": 0,
    "pmic@20": { compatible: "acme,pmic", reg: 0x20, regulators: { ldo1: { "regulator-name": "vcc-sd" } } },
  }),
  "pd: power@4000": unit(0x4000, { "#power-domain-cells": 0 }),
  "gpu@5000": unit(0x5000, { "power-domains": ["&pd"] }),
  "mmu: iommu@6000": unit(0x6000, { "#iommu-cells": 0 }),
  "dma@7000": unit(0x7000, { iommus: ["&mmu"] }),
});
const GIVES_UP = "deferred probe timeout, ignoring dependency";
const ASSUMES = "ignoring dependency for device, assuming no driver";
const NO_ROOT = "Waiting for root device /dev/mmcblk0p2...";
const CARD = "new high speed SDHC card at address 0001";

describe("a device is stuck", () => {
  it.each([
    ["when the timeout names it", [pending("1000.mmc")]],
    [
      "when it fails at the timeout",
      [`a 1000.mmc: ${GIVES_UP}`, "a: probe of 1000.mmc failed with error -22"],
    ],
    ["when the boot ends waiting for a root that it may hold", [defers("1000.mmc"), NO_ROOT]],
    ["though a retry repeats its greeting", ["a 1000.mmc: v1", pending("1000.mmc"), 9, "a 1000.mmc: v1"]],
    ["when it gets further and defers again", [pending("1000.mmc"), "a 1000.mmc: v1", defers("1000.mmc")]],
    [
      "when its supplier speaks and then fails",
      [notReady("1000.mmc", "0-0020"), "p 0-0020: v1", "p: probe of 0-0020 failed with error -5"],
    ],
  ])("%s", (_, lines) => {
    expect(verdicts(read(lines))).toEqual({ stuck: ["1000.mmc"], uncertain: [] });
  });

  it("when it gives up in silence on a power domain, and not on an IOMMU", () => {
    const lines = [`a 5000.gpu: ${ASSUMES}`, `a 7000.dma: ${ASSUMES}`];
    expect(verdicts(read(lines, board))).toEqual({ stuck: ["5000.gpu"], uncertain: ["7000.dma"] });
  });

  it("but not the supplier that it was held for, once its own driver has been called", () => {
    const held = [notReady("1000.mmc", "0-0020"), pending("0-0020")];
    const after = (line) => verdicts(read([...held, line]));
    expect(after(defers("1000.mmc"))).toEqual({ stuck: ["1000.mmc"], uncertain: [] });
    expect(after("a 1000.mmc: supply io not found, using dummy regulator")).toEqual({
      stuck: [],
      uncertain: ["1000.mmc"],
    });
  });

  it("though another host has a card", () => {
    expect(read([pending("1000.mmc"), `mmc1: ${CARD}`], board).stuck).toEqual(["1000.mmc"]);
  });

  it("but not for failing alone", () => {
    const reading = read(["a: probe of 1000.mmc failed with error -5"]);
    expect([verdicts(reading), reading.devices.get("1000.mmc").state]).toEqual([CLEAR, "failed"]);
  });
});

describe("a device is uncertain", () => {
  it.each([
    ["when the log ends before the timeout", [...start("6.12.0"), defers("1000.mmc"), INIT]],
    [
      "when the timeout is off",
      [...start("6.12.0", "deferred_probe_timeout=-1"), defers("1000.mmc"), INIT, 99],
    ],
    ["when an excerpt's timeout names only others", [defers("1000.mmc"), pending("b"), "x b: ready"]],
    ["when a pin controller prints its -517", ["pins 2000.pinctrl: pin-4 (1000.mmc) status -517"]],
    ["when a clock's line names its node", ["/soc/mmc@1000: Failed to get clk index: 1 ret: -517"]],
    ["when it gives up, and an excerpt says no more", [`a 1000.mmc: ${GIVES_UP}`]],
    ["when its supplier comes up after the timeout", [notReady("1000.mmc", "0-0020"), "p 0-0020: v1"]],
    [
      "when the chip comes up whose regulator it waited for",
      [
        pending("1000.mmc", "platform: wait for supplier /soc/i2c@3000/pmic@20/regulators/ldo1"),
        "p 0-0020: v1",
      ],
    ],
    ["when a card may be its own, after the timeout", [pending("1000.mmc"), `mmc0: ${CARD}`]],
    ["when its retry ends in a complaint", [pending("1000.mmc"), "a 1000.mmc: v1", "a 1000.mmc: bad ID"]],
    ["when late-init did not repeat its wait, and no root comes", [defers("1000.mmc"), LATE, NO_ROOT]],
    [
      "when the missing root is on the network",
      [defers("1000.mmc"), "VFS: Unable to mount root fs via NFS."],
    ],
    ["when the root comes after all", [defers("1000.mmc"), NO_ROOT, INIT]],
  ])("%s", (_, lines) => {
    expect(verdicts(read(lines))).toEqual({ stuck: [], uncertain: ["1000.mmc"] });
  });

  it("and keeps its reason, unless what it waited for has come", () => {
    const waits = "a 1000.mmc: could not find pctldev for node /bus@5000/pinmux@80/sd, deferring probe";
    const reasonAfter = (...more) => read([waits, ...more]).devices.get("1000.mmc").reason.kind;
    expect([reasonAfter(), reasonAfter("pins 5080.pinmux: 96 pins")]).toEqual(["node", "unknown"]);
  });

  it("along with all that waited behind it", () => {
    const lines = [notReady("a", "b"), notReady("b", "0-0020"), "p 0-0020: v1"];
    expect(verdicts(read(lines))).toEqual({ stuck: [], uncertain: ["a", "b"] });
  });
});

describe("a deferred device is cleared by", () => {
  it.each([
    ["a new line of its driver's", "1000.spi", ["acme 1000.spi: 2 chip selects"]],
    ["its console", "1000.serial", ["1000.serial: ttyS0 at MMIO 0x1000 (irq = 5) is a 16550A"]],
    ["its card", "1000.mmc", [`mmc0: ${CARD}`]],
    ["the root on it", "1000.mmc", ["VFS: Mounted root (ext4 filesystem) on device 179:2."]],
    ["a root on the network", "1000.ethernet", ["VFS: Mounted root (nfs filesystem) on device 0:19."]],
    ["its USB host", "9200000.usb", ["xhci-hcd xhci-hcd.0.auto: irq 77, io mem 0x09200000"]],
    ["its SCSI host", "1000.sata", ["scsi host0: acme"]],
    ["the ALSA device list", "sound", ["ALSA device list:", "  #0: Acme Audio"]],
    ["a PHY on its bus", "2000.mdio", ["mac 1000.ethernet eth0: PHY [2000.mdio:01] driver [P] (irq=POLL)"]],
    ["DRM", "1000.display", ["[drm] Initialized acme 1.0.0 for 1000.display on minor 0"]],
    ["its regulator", "regulator-vcc-sd", ["VCC_SD: supplied by vcc-3v3"]],
    ["joining an IOMMU's group", "1000.dma", ["acme 1000.dma: Adding to iommu group 2"]],
    ["a child that is named after it", "1000.spmi", ["rtc 1000.spmi:rtc: registered as rtc0"]],
    ["an input device below it", "keys", ["input: Keys as /devices/platform/keys/input/input0"]],
  ])("%s", (_, device, lines) => {
    expect(read([defers(device)]).uncertain).toEqual([device]);
    expect(read([...lines, defers(device)]).uncertain).toEqual([device]);
    const reading = read([defers(device), ...lines]);
    expect([verdicts(reading), reading.devices.get(device).state]).toEqual([CLEAR, "working"]);
  });

  it.each([
    ["its card, by the alias", "2000.mmc", `mmc1: ${CARD}`],
    ["its child", "3000.i2c", "pmic 0-0020: v1"],
    ["a regulator of its child", "3000.i2c", "vcc-sd: supplied by vbat"],
    ["a consumer in one of its groups", "6000.iommu", "platform 7000.dma: Adding to iommu group 0"],
  ])("%s, with a tree, even after the timeout", (_, device, line) => {
    expect(verdicts(read([pending(device), line], board))).toEqual(CLEAR);
  });

  it("the consumer that was held back for it", () => {
    expect(verdicts(read([pending("b"), notReady("1000.a", "b"), "acme 1000.a: ready"]))).toEqual(CLEAR);
  });

  it("the timeout's silence about it, in a whole log", () => {
    const reading = read([...start("6.12.0"), defers("1000.a"), INIT, pending("b")]);
    expect(verdicts(reading)).toEqual({ stuck: ["b"], uncertain: [] });
  });

  it("late-init's silence, on a kernel that prints every deferral", () => {
    const deferral = "platform 1000.a: Driver a requests probe deferral";
    expect(verdicts(read([deferral, LATE, INIT]))).toEqual(CLEAR);
    expect(read([deferral, LATE, deferral, INIT]).uncertain).toEqual(["1000.a"]);
  });

  it("going on after it has ignored a dependency", () => {
    expect(verdicts(read([`a 7000.dma: ${GIVES_UP}`, "a 7000.dma: 8 channels"]))).toEqual(CLEAR);
    expect(verdicts(read([...start("6.12.0"), `a 7000.dma: ${GIVES_UP}`, INIT]))).toEqual(CLEAR);
  });
});

describe("a supplier", () => {
  const stateAfter = (device, ...lines) => read(lines).devices.get(device).state;

  it("does not work if its last line is a complaint, unless its probe was long over", () => {
    expect(stateAfter("0-0020", "p 0-0020: v1", "p 0-0020: Read device id error")).toBe("seen");
    expect(stateAfter("0-0020", "p 0-0020: v1", 60, "p 0-0020: Read error")).toBe("working");
    expect(stateAfter("0-0020", "p 0-0020: supply vdd not found, using dummy regulator")).toBe("working");
  });

  it("works if it is a pin controller that refuses a pin", () => {
    const lines = ["p 2000.pins: request() failed for pin 4", "p 2000.pins: pin-4 (2000.pins:4) status -517"];
    expect(read(lines).devices.get("2000.pins")).toMatchObject({
      state: "working",
      lastComplaint: undefined,
    });
  });

  it("has failed if its GPIO chip or its early setup has", () => {
    const chip = "gpiochip_add_data_with_key: GPIOs 0..3 (2000.gpio) failed to register, -22";
    expect(stateAfter("2000.gpio", chip)).toBe("failed");
    expect(stateAfter("1000.intc", "OF: of_irq_init: Failed to init /intc@1000 (p), parent p")).toBe(
      "failed",
    );
  });

  it("is given the lines of its coprocessor, and works once that is up", () => {
    const lines = [
      "remoteproc remoteproc0: 5000.dsp is available",
      "remoteproc remoteproc0: Direct firmware load for a.bin failed with error -2",
    ];
    expect(read(lines).devices.get("5000.dsp")).toMatchObject({ lastComplaint: { firmware: "a.bin" } });
    const up = read([...lines, "remoteproc remoteproc0: remote processor 5000.dsp is now up"]);
    expect(up.devices.get("5000.dsp")).toMatchObject({ state: "working", lastComplaint: undefined });
  });

  it("is not bound, whatever it has said, while a consumer is held back for it", () => {
    expect(stateAfter("0-0020", "p 0-0020: v1", notReady("a", "0-0020"))).toBe("unbound");
  });

  it("is at work on the board, though no line names it", () => {
    const names = [...read(["vcc-sd: disabling"], board).atWork.keys()].map(({ node }) => node.name);
    expect(names).toEqual(["pmic@20", "i2c@3000"]);
  });
});

describe("sysfs", () => {
  const withSysfs = (lines, drivers, links = []) => {
    const devices = Object.entries(drivers).map(([name, driver]) => ({
      name,
      driver,
      ancestors: [],
      line: 1,
    }));
    return read(lines, undefined, { sysfs: { file: "bundle", devices, links, modules: [] } });
  };

  it("settles what the log leaves open, either way", () => {
    const reading = withSysfs([defers("1000.a"), pending("2000.b")], { "1000.a": undefined, "2000.b": "b" });
    expect(verdicts(reading)).toEqual({ stuck: ["1000.a"], uncertain: [] });
    expect(reading.devices.get("2000.b")).toMatchObject({ state: "bound", driver: "b" });
  });

  it("shows a probe that has not returned, by a driver with dormant links", () => {
    const links = [{ supplier: "1000.clk", consumer: "b", status: "dormant" }];
    expect(withSysfs([], { "1000.clk": "clk" }, links).devices.get("1000.clk").state).toBe("hung");
  });
});
