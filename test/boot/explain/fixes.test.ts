import { describe, expect, it } from "vitest";

import {
  at,
  bus,
  diagnosisOf,
  failed,
  notReady,
  pending,
  printed,
  timedOut,
  waitsFor,
  wholeBoot,
} from "./diagnosis-of.js";

const expander = { compatible: "nxp,pca9555", reg: 0x20, "gpio-controller": true, "#gpio-cells": 0 };
const tree = {
  aliases: { i2c0: "/i2c@1000" },
  "i2c@1000": at(0x1000, "cdns,i2c-r1p14", { ...bus, "gpio: gpio@20": expander }),
  "mmc@2000": at(0x2000, "acme,mmc", { "cd-gpios": "&gpio" }),
};
const busIsUp = "cdns-i2c 1000.i2c: 400 kHz";
const configOf = (options) => [
  "# Linux/arm64 6.12.0 Kernel Configuration",
  ...Object.entries({
    MODULES: "y",
    OF: "y",
    I2C: "y",
    GPIOLIB: "y",
    HAS_IOMEM: "y",
    ARM64: "y",
    ...options,
  }).map(([name, value]) => (value ? `CONFIG_${name}=${value}` : `# CONFIG_${name} is not set`)),
];
const causeOf = (lines, options) => {
  const { causes } = diagnosisOf(lines, { tree, ...options });
  expect(causes).toHaveLength(1);
  return causes[0];
};
describe("the fix", () => {
  it("names the option and the module from the catalogue alone, and ends the report", () => {
    const diagnosis = diagnosisOf([busIsUp, pending("2000.mmc")], { tree });
    expect(diagnosis.causes).toMatchObject([
      {
        device: "0-0020",
        certainty: "likely",
        fix: { config: ["CONFIG_GPIO_PCA953X"], module: "gpio_pca953x" },
      },
    ]);
    expect(printed(diagnosis).split("\n").at(-1)).toBe(
      "fix: CONFIG_GPIO_PCA953X (module gpio_pca953x), for 0-0020",
    );
  });

  it("is proven by a config, which also tells a chip from its bus", () => {
    const log = [waitsFor("2000.mmc", "/i2c@1000/gpio@20")];
    const config = configOf({ I2C_CADENCE: undefined, GPIO_PCA953X: "y" });
    expect(causeOf(log, { config })).toMatchObject({
      kind: "no-driver",
      device: "1000.i2c",
      certainty: "proven",
      fix: { config: ["CONFIG_I2C_CADENCE"] },
    });
  });

  it("is the module alone where the config builds one", () => {
    const { fix, advice } = causeOf([busIsUp, pending("2000.mmc")], {
      config: configOf({ GPIO_PCA953X: "m" }),
    });
    expect(fix).toEqual({ config: [], module: "gpio_pca953x" });
    expect(advice.join()).toContain("modprobe gpio_pca953x");
  });

  it("is never a driver that is built in", () => {
    const config = configOf({ GPIO_PCA953X: "y", I2C_CADENCE: "y" });
    const cause = causeOf([busIsUp, notReady("2000.mmc", "0-0020")], { config });
    expect(cause).toMatchObject({ kind: "unbound", fix: null });
    expect(cause.reasoning.join()).toContain("gpio_pca953x, is built in");
  });

  it("is not proven for a kernel that is far from the catalogue's", () => {
    const log = ["Linux version 4.19.0", notReady("2000.mmc", "0-0020")];
    const { causes, notes } = diagnosisOf(log, {
      tree,
      config: configOf({ GPIO_PCA953X: undefined, I2C_CADENCE: "y" }),
    });
    expect(causes).toMatchObject([{ device: "0-0020", certainty: "likely" }]);
    expect(notes.join()).toContain("This kernel is 4.19.0");
  });

  it("is to take a module off the blacklist", () => {
    const log = wholeBoot([busIsUp], [pending("2000.mmc")], { cmdline: "modprobe.blacklist=gpio-pca953x" });
    expect(causeOf(log)).toMatchObject({
      summary: expect.stringContaining("is blacklisted"),
      fix: { module: "gpio_pca953x" },
    });
  });

  it("is the driver of a chip's function where the chip's own is at work", () => {
    const pmic = { compatible: "x-powers,axp209", reg: 0x34, regulators: { "ldo: ldo2": {} } };
    const board = {
      "i2c@1000": at(0x1000, "acme,i2c", { ...bus, "pmic@34": pmic }),
      "mmc@2000": at(0x2000, "acme,mmc", { "vmmc-supply": "&ldo" }),
    };
    const log = ["axp20x-i2c 0-0034: chip is up", pending("2000.mmc", "acme: no regulator")];
    expect(causeOf(log, { tree: board })).toMatchObject({
      node: "/i2c@1000/pmic@34",
      fix: { config: ["CONFIG_REGULATOR_AXP20X"] },
    });
  });

  it("is told once for devices that lack the same driver", () => {
    const second = { "i2c@3000": at(0x3000, "cdns,i2c-r1p14", { ...bus, "gpio@20": expander }) };
    const log = [waitsFor("2000.mmc", "/i2c@1000/gpio@20"), waitsFor("leds", "/i2c@3000/gpio@20")];
    const diagnosis = diagnosisOf(log, { tree: { ...tree, ...second } });
    expect(diagnosis.causes.map(({ device }) => device)).toEqual(["1000.i2c", "3000.i2c"]);
    expect(printed(diagnosis)).toMatch(/and 1 more with the same driver.*2 devices stuck: 1 root cause/s);
  });

  it("is null where no option mends the fault", () => {
    expect(causeOf([failed("0-0020", -5), notReady("2000.mmc", "0-0020")]).fix).toBeNull();
  });

  it("is to build a late supplier in, or to wait longer", () => {
    const board = {
      "pd: power@1000": at(0x1000, "qcom,sdm845-camcc", { "#power-domain-cells": 0 }),
      "cci@2000": at(0x2000, "acme,cci", { "power-domains": "&pd" }),
    };
    const log = [...wholeBoot([], timedOut("2000.cci")), "[   41.000000] sdm845-camcc 1000.power: up"];
    const { kind, fix, advice } = causeOf(log, { tree: board });
    expect([kind, fix.config]).toEqual(["too-late", ["CONFIG_SDM_CAMCC_845"]]);
    expect(advice.join()).toMatch(/build camcc_sdm845 in.*initramfs.*deferred_probe_timeout=60/);
  });
});

describe("on a PC", () => {
  const audio =
    "pci 0000:00:1f.3: deferred probe pending: sof-audio-pci-intel-tgl: init of i915 and HDMI codec failed";

  it("sound waits for the graphics driver, and nobody is asked for a tree", () => {
    const { causes, wanted } = diagnosisOf([audio]);
    expect(causes).toMatchObject([
      { device: "0000:00:02.0", blocks: ["0000:00:1f.3"], fix: { module: "i915" } },
    ]);
    expect(wanted.join()).not.toContain("--dtb");
  });

  it("nomodeset is what keeps that driver away", () => {
    const [cause] = diagnosisOf(["Kernel command line: ro nomodeset", audio]).causes;
    expect(cause).toMatchObject({ kind: "no-driver", fix: null, advice: ["boot without nomodeset"] });
  });

  it("a GPIO chip's ACPI id gives its driver", () => {
    const log = [
      "int3472-discrete INT3472:01: cannot find GPIO chip INT34C5:00, deferring",
      pending("INT3472:01"),
    ];
    expect(diagnosisOf(log).causes).toMatchObject([
      { device: "INT34C5:00", fix: { config: ["CONFIG_PINCTRL_TIGERLAKE"] } },
    ]);
  });

  it("a camera sensor waits for the bridge in the image processor's driver", () => {
    const log = ["i2c i2c-OVTI01A0:00: deferred probe pending: ov01a10: waiting for fwnode graph endpoint"];
    expect(diagnosisOf(log).causes).toMatchObject([
      { device: "0000:00:05.0", fix: { module: "intel_ipu6" } },
    ]);
  });
});

it("with the source, a driver's reason has the line that printed it", () => {
  const source = {
    "drivers/leds/leds-gpio.c": 'int x;\ncomplain(dev, "the secure world is %s\\n", state);\n',
  };
  const [cause] = diagnosisOf([pending("leds", "leds-gpio: the secure world is busy")], { source }).causes;
  expect(cause.evidence).toContainEqual(
    expect.objectContaining({ file: "drivers/leds/leds-gpio.c", line: 2 }),
  );
});

it("a chip that is not built is one cause, with the options of its functions", () => {
  const pmic = {
    compatible: "ti,tps65219",
    reg: 0x30,
    regulators: { "rail: buck1": { "regulator-name": "core" } },
  };
  const tree = {
    "i2c@1000": at(0x1000, "acme,i2c", { ...bus, "pmic@30": pmic }),
    "mmc@2000": at(0x2000, "acme,mmc", { "vmmc-supply": "&rail" }),
  };
  const config = ["CONFIG_I2C=y", "CONFIG_OF=y", "CONFIG_REGULATOR=y", "# CONFIG_MFD_TPS65219 is not set"];
  const log = [
    "platform 2000.mmc: deferred probe pending: platform: wait for supplier /i2c@1000/pmic@30/regulators/buck1",
  ];
  expect(diagnosisOf(log, { tree, config }).causes.map(({ fix }) => fix.config)).toEqual([
    expect.arrayContaining(["CONFIG_MFD_TPS65219", "CONFIG_REGULATOR_TPS65219"]),
  ]);
});

it("a regulator below a syscon that is also a bus lacks only its driver", () => {
  const inner = { "#address-cells": 1, "#size-cells": 1, ranges: [] };
  const tree = {
    "module@1000": at(0x1000, "ti,sysc", {
      ...inner,
      "pads@1100": at(0x1100, ["syscon", "simple-bus"], {
        ...inner,
        "bias: bias@1160": at(0x1160, "ti,pbias-omap4"),
      }),
    }),
    "mmc@2000": at(0x2000, "acme,mmc", { "pbias-supply": "&bias" }),
  };
  const { causes } = diagnosisOf([pending("2000.mmc")], { tree });
  expect(causes[0]).toMatchObject({ device: "1160.bias", fix: { config: ["CONFIG_REGULATOR_PBIAS"] } });
});

it("an AMBA device whose ID cannot be read waits for its silent clock", () => {
  const tree = {
    "cru: clock@1000": at(0x1000, "hisilicon,hi3660-iomcu", { "#clock-cells": 0 }),
    "gpio@2000": at(0x2000, ["arm,pl061", "arm,primecell"], { clocks: "&cru", "clock-names": "apb_pclk" }),
    "gpio@3000": at(0x3000, ["arm,pl061", "arm,primecell"], { clocks: "&cru", "clock-names": "apb_pclk" }),
  };
  const log = ["2000.gpio", "3000.gpio"].map(
    (name) => `amba ${name}: deferred probe pending: (reason unknown)`,
  );
  const { causes, questions } = diagnosisOf(log, { tree });
  expect([...causes, ...questions.flatMap(({ candidates }) => candidates)][0]).toMatchObject({
    node: "/clock@1000",
  });
});
