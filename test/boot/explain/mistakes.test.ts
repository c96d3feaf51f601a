import { describe, expect, it } from "vitest";
import { at, bus, diagnosisOf, pending, rootsOf } from "./diagnosis-of.js";

describe("a reference to a device that provides no such thing", () => {
  const withExtcon = (compatible) => ({
    "i2c@1000": at(0x1000, "acme,i2c", { ...bus, "it: port@22": { compatible, reg: 0x22 } }),
    "phy@2000": at(0x2000, "acme,phy", { extcon: "&it" }),
  });

  it("is the cause, with no option to set", () => {
    const { causes } = diagnosisOf([pending("2000.phy")], { tree: withExtcon("fcs,fusb302") });
    expect(causes).toMatchObject([
      { kind: "unbound", summary: "/i2c@1000/port@22 provides no extcon", fix: null, blocks: ["2000.phy"] },
    ]);
  });

  it.each(["nxp,ptn5150", "acme,unknown"])("is not held against %s, which may provide it", (compatible) => {
    const { causes } = diagnosisOf([pending("2000.phy")], { tree: withExtcon(compatible) });
    expect(causes.map(({ summary }) => summary)).toEqual(["/i2c@1000/port@22 is not bound"]);
  });

  it("names the pin group that is in the wrong place", () => {
    const tree = {
      "i2c@1000": at(0x1000, "rockchip,rk3399-i2c", { ...bus, usb: { "pins: enable": {} } }),
      supply: { compatible: "regulator-fixed", "pinctrl-0": "&pins" },
    };
    expect(rootsOf(["acme supply: deferred probe timeout, ignoring dependency"], { tree })).toEqual([
      "not-populated /i2c@1000/usb/enable: supply",
    ]);
  });
});

describe("a card that has its interface's name in its code", () => {
  const log = ["acme-card acme-card.0: ASoC: CPU DAI 3f2000.i2s not registered"];

  it("is at fault if the board has that interface at another address", () => {
    const { causes } = diagnosisOf(log, { tree: { "i2s@202000": at(0x202000, "acme,i2s") } });
    expect(causes).toMatchObject([{ kind: "driver-deferred", device: "acme-card.0" }]);
    expect(causes[0].advice[0]).toContain("202000.i2s");
  });

  it("is not if the tree only leaves that interface disabled", () => {
    const tree = {
      "i2s@202000": at(0x202000, "acme,i2s"),
      "i2s@3f2000": at(0x3f2000, "acme,i2s", { status: "disabled" }),
    };
    expect(rootsOf(log, { tree })).toEqual(["disabled /i2s@3f2000: acme-card.0"]);
  });

  it("waits for it if the board has it", () => {
    expect(rootsOf(log, { tree: { "i2s@3f2000": at(0x3f2000, "acme,i2s") } })).toEqual([
      "unbound /i2s@3f2000: acme-card.0",
    ]);
  });
});

it("does not blame what the maker of a device has got already", () => {
  const tree = {
    "rst: reset@1000": at(0x1000, "acme,reset", { "#reset-cells": 0 }),
    "usb@2000": at(0x2000, "chipidea,usb2", { resets: "&rst" }),
  };
  const { causes, questions } = diagnosisOf([pending("ci_hdrc.0")], { tree });
  expect([causes, questions[0].suspects]).toEqual([[], []]);
});

it("counts the wording of one driver once, so that what its devices share stands out", () => {
  const dsp = (address) => at(address, "acme,dsp", { "qcom,qmp": "&qmp" });
  const addresses = [0x2000, 0x3000, 0x4000, 0x5000];
  const tree = {
    "qmp: qmp@1000": at(0x1000, "acme,qmp"),
    ...Object.fromEntries(addresses.map((each) => [`dsp@${each.toString(16)}`, dsp(each)])),
  };
  const log = addresses.map((each) =>
    pending(`${each.toString(16)}.dsp`, "acme: failed to acquire load state"),
  );
  expect(rootsOf(log, { tree })).toEqual(["unbound /qmp@1000: 2000.dsp 3000.dsp 4000.dsp 5000.dsp"]);
});

it("says of a silent supplier in an excerpt that it may as well have failed", () => {
  const tree = { "it: pwm@1000": at(0x1000, "acme,pwm"), fan: { compatible: "acme,fan", pwms: "&it" } };
  expect(diagnosisOf([pending("fan")], { tree }).causes[0].advice.at(-1)).toMatch(
    /1000\.pwm in the whole log/,
  );
});

describe("a reference to the wrong node", () => {
  const chip = (node) => ({
    "i2c@1000": at(0x1000, "acme,i2c", {
      ...bus,
      "chip: chip@20": { compatible: "acme,chip", reg: 0x20, ...node },
    }),
  });
  const flash = (partition) => ({
    partitions: { compatible: "fixed-partitions", "it: partition@0": partition },
  });

  it.each([
    [
      "vref-supply",
      "&chip",
      chip({ regulators: { ldo1: {} } }),
      "/i2c@1000/chip@20 has regulators, and is none itself",
    ],
    [
      "extcon",
      "&it",
      chip({ "it: connector": {} }),
      "/i2c@1000/chip@20/connector is only a part of its device",
    ],
    ["mmc-pwrseq", "&it", { "it: enable": { compatible: "regulator-fixed" } }, "enable is no power sequence"],
    [
      "nvmem-cells",
      "&it",
      chip(flash({})),
      "/i2c@1000/chip@20/partitions/partition@0 is a partition, and no nvmem cell",
    ],
    [
      "pinctrl-0",
      "&it",
      { soc: { compatible: "simple-bus", "it: pins": {} } },
      "/soc/pins is in no pin controller",
    ],
  ])("in %s is the cause", (property, target, nodes, summary) => {
    const tree = { ...nodes, user: { compatible: "acme,user", [property]: target } };
    expect(diagnosisOf([pending("user")], { tree }).causes).toMatchObject([{ summary, blocks: ["user"] }]);
  });

  it("is not what a driver means that asks for something else", () => {
    const tree = {
      ...chip({ regulators: { ldo1: {} } }),
      "pwm: pwm@2000": at(0x2000, "acme,pwm"),
      user: { compatible: "acme,user", "vref-supply": "&chip", pwms: "&pwm" },
    };
    expect(rootsOf([pending("user", "acme: no PWM")], { tree })).toEqual(["unbound /pwm@2000: user"]);
  });
});

it("blames the clash of two chips at one address", () => {
  const chips = {
    "spidev@0": { compatible: "acme,raw", reg: 0 },
    "adc: adc@0": { compatible: "acme,adc", reg: 0 },
  };
  const tree = {
    "spi@1000": at(0x1000, "acme,spi", { ...bus, ...chips }),
    stick: { compatible: "acme,stick", "io-channels": "&adc" },
  };
  expect(diagnosisOf([pending("stick")], { tree }).causes).toMatchObject([
    { kind: "not-populated", summary: "/spi@1000/adc@0 has the same address as spidev@0" },
  ]);
});

it("has a bridge on I2C wait for a DSI host that is left disabled", () => {
  const bridge = {
    compatible: "acme,bridge",
    reg: 0x2c,
    port: { "a: endpoint": { "remote-endpoint": "&b" } },
  };
  const tree = {
    "dsi@1000": at(0x1000, "acme,dsi", {
      status: "disabled",
      port: { "b: endpoint": { "remote-endpoint": "&a" } },
    }),
    "i2c@2000": at(0x2000, "acme,i2c", { ...bus, "bridge@2c": bridge }),
  };
  const log = ["i2c 0-002c: deferred probe pending: acme: failed to attach DSI host"];
  expect(rootsOf(log, { tree })).toEqual(["disabled /dsi@1000: 0-002c"]);
});

it("names the driver of a U-Boot environment that holds a MAC address in a flash chip that works", () => {
  const partitions = {
    compatible: "fixed-partitions",
    "partition@0": { compatible: "u-boot,env", "mac: ethaddr": {} },
  };
  const tree = {
    "spi@1000": at(0x1000, "acme,spi", {
      ...bus,
      "flash@0": { compatible: "jedec,spi-nor", reg: 0, partitions },
    }),
    "ethernet@2000": at(0x2000, "acme,mac", { "nvmem-cells": "&mac" }),
  };
  const { causes } = diagnosisOf(["spi-nor spi0.0: found acme128", pending("2000.ethernet")], { tree });
  expect(causes.map(({ node }) => node)).toEqual(["/spi@1000/flash@0/partitions/partition@0"]);
  expect(causes[0].fix.config.join()).toContain("U_BOOT_ENV");
});

it("tells to move a fixed regulator out of a device that registers no children", () => {
  const summaries = (compatible) => {
    const tree = {
      "gpio@1000": at(0x1000, compatible, { "vbus: vbus": { compatible: "regulator-fixed" } }),
      "usb@2000": at(0x2000, "acme,usb", { "vbus-supply": "&vbus" }),
    };
    return diagnosisOf([pending("2000.usb")], { tree }).causes.map(({ advice }) => advice[0]);
  };
  expect(summaries("snps,dw-apb-gpio")).toEqual(["move /gpio@1000/vbus to the root of the tree"]);
  expect(summaries("acme,unknown").join()).not.toContain("move");
});

it("blames the number of a line that an expander does not have", () => {
  const expander = { compatible: "acme,gpio", reg: 0x20, "gpio-controller": [], "#gpio-cells": 2, ngpios: 8 };
  const summaryFor = (line) =>
    diagnosisOf([pending("keys", "acme-keys: failed to get gpio")], {
      tree: {
        "i2c@1000": at(0x1000, "acme,i2c", { ...bus, "it: gpio@20": expander }),
        keys: { compatible: "acme,keys", gpios: ["&it", line, 0] },
      },
    }).causes[0].summary;
  expect([7, 8].map(summaryFor)).toEqual([
    "/i2c@1000/gpio@20 is not bound",
    "/i2c@1000/gpio@20 has 8 lines, and no line 8",
  ]);
});

it("blames a sound-dai that names a part of the codec", () => {
  const cells = { "#sound-dai-cells": 0 };
  const pmic = { compatible: "acme,pmic", reg: 0x20, ...cells, "part: codec": cells };
  const tree = {
    "i2c@1000": at(0x1000, "acme,i2c", { ...bus, "pmic@20": pmic }),
    sound: { compatible: "acme,card", codec: { "sound-dai": "&part" } },
  };
  expect(diagnosisOf([pending("sound", "acme-card: parse error")], { tree }).causes).toMatchObject([
    { advice: ["point sound-dai of /sound/codec at /i2c@1000/pmic@20"], fix: null },
  ]);
});
