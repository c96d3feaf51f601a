import { describe, expect, it } from "vitest";
import { deriveBoard } from "../../../src/linux/board/board.js";
import { shippedCatalogue } from "../../../src/linux/drivers/shipped.js";
import { boardOf, type NodeSpec, treeOf } from "../../support/dtb.js";
import { at, bus, cells, chip, controller, device, links, names } from "./specs.js";

/** Each device that a probe adds, as `name bus parent`. */
const added = (root: NodeSpec) =>
  boardOf(root)
    .devices.filter(({ populated }) => populated === "parent-probe")
    .map(({ name, bus, parent }) => `${name} ${bus} ${parent?.name}`);

describe("a device that a subsystem makes", () => {
  it("of an SCMI protocol supplies in the firmware's place", () => {
    const scmi = { compatible: "arm,scmi-smc", "clk: protocol@14": { reg: 0x14, "#clock-cells": 0 } };
    const root = { firmware: { scmi }, mmc: device({ clocks: "&clk" }) };
    expect(added(root)).toEqual(["scmi_dev.2 scmi firmware:scmi"]);
    expect(links(root)).toEqual(["mmc -> protocol@14: enforced always"]);
  });

  it("of a panel on an aux bus is named after its bridge", () => {
    expect(added({ "dp@1": at(1, { "aux-bus": { panel: device() } }) })).toEqual(["aux-1.dp dp-aux 1.dp"]);
  });

  it("of an nvmem layout owns its cells, unless the layout is fixed", () => {
    const eeprom = (compatible: string) => ({
      eeprom: device({ "nvmem-layout": { compatible, "mac: mac": {} } }),
      eth: device({ "nvmem-cells": "&mac" }),
    });
    expect(added(eeprom("acme,tlv"))).toEqual(["eeprom:nvmem-layout nvmem-layout eeprom"]);
    expect(links(eeprom("acme,tlv"))).toEqual(["eth -> nvmem-layout: enforced always"]);
    expect(links(eeprom("fixed-layout"))).toEqual(["eth -> eeprom: enforced always"]);
  });

  it("of an onboard hub is one for both its halves, and none for a hub that needs no driver", () => {
    const hub = (reg: number, compatible: string, peer?: string) => ({
      compatible,
      reg,
      "peer-hub": peer,
      "vdd-supply": "&rail",
    });
    const usb = controller(1, {
      "fast: hub@2": hub(2, "usbbda,411", "&slow"),
      "slow: hub@1": hub(1, "usbbda,5411", "&fast"),
      "hub@3": hub(3, "usb1234,5678"),
    });
    const root = { "usb@1": usb, "rail: rail": device() };
    expect(added(root)).toEqual(["1.usb:hub@1 platform 1.usb"]);
    expect(links(root)).toEqual([
      "1.usb -> rail: never",
      "1.usb:hub@1 -> rail: enforced always",
      "1.usb -> rail: never",
    ]);
  });

  it("of a PCI endpoint with a bus behind it adds that bus, at translated addresses", () => {
    const pci = { device_type: "pci", ...cells(3, 2) };
    const endpoint = {
      compatible: "pci1234,1",
      reg: [0x10000, 0, 0, 0, 0],
      ...cells(3, 2),
      ranges: [1, 0, 0, 0x82010000, 0, 0, 0, 0x1000],
      "ep-bus@1": bus({ ranges: [0, 1, 0, 0, 0x1000], "uart@100": at(0x100) }),
    };
    const bridge = { ...pci, reg: [0, 0, 0, 0, 0], ranges: true, "dev@0,0": endpoint };
    const host = at(1, { ...pci, ranges: [0x2000000, 0, 0, 0x4000, 0, 0x1000], "pci@0,0": bridge });
    const { devices } = boardOf({ "pcie@1": host });
    expect(devices[1]).toMatchObject({ name: "0000:01:00.0", bus: "pci", populated: "parent-probe" });
    expect(devices.at(-1)).toMatchObject({ name: "4100.uart", populated: "parent-probe" });
  });
});

describe("a chip's function", () => {
  const pmic = () =>
    chip(0x34, { compatible: "x-powers,axp209", adc: { compatible: "x-powers,axp209-adc" } });

  it("has the name that the chip's driver gives it, with or without the kernel's number", () => {
    const board = boardOf({ "i2c@1": controller(1, { "pmic@34": pmic() }) });
    for (const name of ["axp20x-adc", "axp20x-adc.0", "axp20x-adc.3.auto"]) {
      expect(board.deviceNamed(name)?.node.name).toBe("adc");
    }
    expect(board.deviceNamed("1.i2c.0")).toBeUndefined();
  });

  it("is not found by a number when two chips have it", () => {
    const board = boardOf({
      "i2c@1": controller(1, { "a@34": pmic() }),
      "i2c@2": controller(2, { "b@34": pmic() }),
    });
    expect(board.deviceNamed("axp20x-adc.3.auto")).toBeUndefined();
  });
});

describe("a coprocessor", () => {
  const service = device({ reg: 1, dais: device() });
  const gpr = device({ "qcom,glink-channels": "audio", "qcom,domain": 2, "service@1": service });
  const root = { "remoteproc@1": at(1, { "firmware-name": "acme/dsp.bin", "glink-edge": { gpr } }) };

  it("adds its services under the kernel's names", () => {
    expect(names(root)).toEqual([
      "1.remoteproc",
      "1.remoteproc:glink-edge.audio.-1.-1",
      "gprsvc:service:2:1",
      "1.remoteproc:glink-edge:gpr:service@1:dais",
    ]);
  });

  it("has a firmware that they wait for, unlike a chip that only loads one", () => {
    const [dsp, channel] = boardOf(root).devices;
    expect([dsp.firmware, dsp.awaitsFirmware, channel.awaitsFirmware]).toEqual([
      ["acme/dsp.bin"],
      false,
      true,
    ]);
    expect(boardOf({ radio: device({ "firmware-name": "radio.bin" }) }).devices[0].firmware).toBeUndefined();
  });
});

describe("the catalogue", () => {
  const pmc = at(1, { compatible: ["atmel,sama5d2-pmc", "syscon"], "#clock-cells": 2 });

  it("tells an early clock from a device", () => {
    expect(names({ "clock@1": pmc })).toEqual([]);
    const empty = { ...shippedCatalogue(), matching: () => [] };
    expect(deriveBoard(treeOf({ "clock@1": pmc }), { catalogue: empty }).devices).toHaveLength(1);
  });

  it("tells that a clock outside any bus never comes if it needs a driver", () => {
    const clocks = { "gate: gate": { compatible: "gpio-gate-clock", "#clock-cells": 0 } };
    expect(links({ clocks, c: device({ clocks: "&gate" }) })).toEqual([
      "c -> gate: not-populated enforced always",
    ]);
  });

  it("tells an interrupt controller that has a driver from an early one", () => {
    const intc = (address: number, compatible: string) =>
      at(address, { compatible, "interrupt-controller": true });
    const root = { "interrupt-controller@1": intc(1, "fsl,imx-irqsteer"), "odd@2": intc(2, "arm,gic-400") };
    expect(names(root)).toEqual(["1.interrupt-controller"]);
  });

  it("tells what works with no driver, and which syscon has one", () => {
    const { devices } = boardOf({
      "cache@1": at(1, { compatible: "arm,pl310-cache" }),
      "counter@2": at(2, { compatible: "fsl,imx6q-gpt" }),
      "regs@3": at(3, { compatible: ["altr,sys-mgr", "syscon"] }),
    });
    expect(devices.map(({ needsDriver }) => needsDriver)).toEqual([false, false, true]);
  });
});

describe("a bus by a later compatible", () => {
  it("is matched and declined by the driver of plain buses", () => {
    const { devices } = boardOf({
      soc: bus({}),
      pmu: { compatible: ["acme,pmu", "simple-mfd"] },
      c: device(),
    });
    expect(devices.map(({ hasBusFallback }) => hasBusFallback)).toEqual([false, true, false]);
  });

  it("still owns its pin groups if it is a pin controller", () => {
    const pinctrl = at(1, { compatible: ["acme,pins", "simple-bus"], "pins: uart@0": { reg: 0 } });
    expect(links({ "pinctrl@1": pinctrl, uart: device({ "pinctrl-0": "&pins" }) })).toEqual([
      "uart -> pinctrl@1: enforced always",
    ]);
  });
});

describe("the console", () => {
  it.each(["/uart@2", "serial1", "serial1:115200n8"])("is found by %s", (path) => {
    const root = { aliases: { serial1: "/uart@2" }, "uart@1": at(1), "uart@2": at(2) };
    expect(boardOf({ ...root, chosen: { "stdout-path": path } }).console?.name).toBe("2.uart");
  });

  it("is none where the path leads nowhere", () => {
    expect(boardOf({ chosen: { "stdout-path": "serial9" }, "uart@1": at(1) }).console).toBeUndefined();
  });
});
