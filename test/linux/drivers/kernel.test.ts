import { describe, expect, it } from "vitest";
import { bestMatch, openKernel } from "../../../src/linux/drivers/kernel.js";
import { isKernelConfig, readConfig } from "../../../src/linux/drivers/kernel-config.js";
import { kernelNotes } from "../../../src/linux/drivers/kernel-notes.js";
import { readModuleIndex } from "../../../src/linux/drivers/module-index.js";
import { ACME_LINUX, catalogueOf, wholeConfig } from "./acme-linux.js";

const catalogue = catalogueOf();
const kernelOf = (config?, facts = {}) =>
  openKernel({ catalogue, config: config && readConfig(config), ...facts });
const matchIn = (kernel, compatible, bus?) =>
  bestMatch(kernel.driversFor({ compatibles: [compatible], bus }));
const modulesOf = (files) => ({ modules: readModuleIndex({ alias: "", ...files }) });

describe("a configuration", () => {
  it("is whole only if Kconfig wrote it and its end is there", () => {
    const whole = wholeConfig("I2C=m");
    const texts = [whole, whole.replace(/^#.*\n/gm, ""), whole.slice(0, -30), "CONFIG_I2C=m\n"];
    expect(texts.map((text) => readConfig(text).isComplete)).toEqual([true, true, false, false]);
  });

  it("goes by its last line about an option", () => {
    const { value } = readConfig('CONFIG_A=y\r\n# CONFIG_A is not set\r\n  CONFIG_B = m\nCONFIG_C="n"');
    expect(["A", "B", "C", "D"].map((name) => value(`CONFIG_${name}`))).toEqual(["n", "m", "y", undefined]);
  });

  it("is told from a log that mentions an option", () => {
    expect(isKernelConfig("# mine\nCONFIG_A=y\n")).toBe(true);
    expect(isKernelConfig("I set\nCONFIG_A=y\nand it hangs\n")).toBe(false);
    expect(() => readConfig("it hangs")).toThrow("no kernel configuration");
  });
});

describe("a driver's status", () => {
  it.each([
    ["built-in", "acme,disk", wholeConfig("DISK=y")],
    ["module", "acme,disk", wholeConfig("DISK=m")],
    ["not-built", "acme,disk", wholeConfig("")],
    ["not-built", "acme,fast-disk", wholeConfig("DISK=m DISK_FAST=n")],
    ["module", "acme,fast-disk", wholeConfig("DISK=m DISK_FAST=y")],
    ["unknown", "acme,disk", undefined],
    ["unknown", "acme,disk", "CONFIG_I2C=y"],
    ["not-built", "acme,disk", "# CONFIG_DISK is not set"],
    ["module", "acme,pm8-regulators", "CONFIG_VOLTS_PM8=m"],
  ])("is %s for %s, case %#", (status, compatible, config) => {
    expect(matchIn(kernelOf(config), compatible).status).toBe(status);
  });

  it("is unknown where another version's configuration would have listed the option, had it had it", () => {
    const status = (settings) => matchIn(kernelOf(wholeConfig(settings, "5.4.0")), "acme,disk").status;
    expect([status("ARCH_ACME=y I2C=n"), status("ARCH_ACME=n COMPILE_TEST=n")]).toEqual([
      "unknown",
      "not-built",
    ]);
  });

  it("is blacklisted only for what is loaded", () => {
    const status = (settings, facts) => matchIn(kernelOf(wholeConfig(settings), facts), "acme,disk").status;
    expect(status("DISK=m", { blacklist: ["acme-disk"] })).toBe("blacklisted");
    expect(status("DISK=m", modulesOf({ modprobe: "install acme-disk /bin/false" }))).toBe("blacklisted");
    expect(status("DISK=m", modulesOf({ modprobe: "# blacklist acme-disk" }))).toBe("module");
    expect(status("DISK=y", modulesOf({ modprobe: "blacklist acme_disk" }))).toBe("built-in");
  });

  it.each([
    ["built-in", { builtin: "kernel/drivers/acme-disk.ko" }],
    ["module", { dep: "kernel/drivers/acme-disk.ko.xz:" }],
    ["not-built", { builtin: "", dep: "", release: "6.12.9-1" }],
    ["unknown", { builtin: "", dep: "", release: "5.4.0" }],
  ])("is %s by the modules alone", (status, files) => {
    expect(matchIn(kernelOf(undefined, modulesOf(files)), "acme,disk").status).toBe(status);
  });
});

describe("a device's drivers", () => {
  const kernel = kernelOf();

  it("include those of its I2C name and its MFD cell, and none of another bus", () => {
    expect(matchIn(kernel, "other,pm801", "i2c").module).toBe("pm8_i2c");
    expect(matchIn(kernel, "acme,pm8-regulators", "platform").module).toBe("pm8_volts");
    expect(matchIn(kernel, "acme,pm800", "spi")).toBeUndefined();
  });

  it("fall back on a later compatible whose driver the kernel has", () => {
    const device = { compatibles: ["acme,detail", "acme,disk"] };
    expect(bestMatch(kernel.driversFor(device)).module).toBe("detail");
    expect(bestMatch(kernelOf(wholeConfig("DISK=m")).driversFor(device)).module).toBe("acme_disk");
  });

  it("are found by a modalias, in the kernel's own index where the catalogue has none", () => {
    const own = kernelOf(undefined, modulesOf({ alias: "alias pci:v00001234d*sv* vendor-gpu" }));
    const modules = (modalias) => own.driversForAlias(modalias).map(({ module }) => module);
    expect(modules("acpi:ACME0002:ACME0001:")).toEqual(["acme_disk"]);
    expect(modules("of:NdiskT(null)Cacme,big-diskCacme,disk")).toEqual(["acme_disk"]);
    expect(modules("pci:v00001234d00000001sv0")).toEqual(["vendor_gpu"]);
  });

  it("lead to those of that chip's functions", () => {
    const modules = (chip) => kernel.functionsOf(matchIn(kernel, chip)).map(({ module }) => module);
    expect([modules("acme,pm800"), modules("acme,pm900")]).toEqual([["pm8_volts", "pm8_key"], ["pm9_key"]]);
  });
});

describe("the options to set", () => {
  function fragment(config, compatible, builtIn = false) {
    const kernel = kernelOf(config);
    const { settings, unmet } = kernel.optionsToSet([matchIn(kernel, compatible)], { builtIn });
    const all = [
      ...settings.map(({ option, value }) => `${option}=${value}`),
      ...unmet.map((each) => `!${each}`),
    ];
    return all.join(" ").replaceAll("CONFIG_", "");
  }

  it.each([
    ["nothing for what is on", "ARCH_ACME=y DISK=m", "acme,disk", false, ""],
    ["a platform rather than COMPILE_TEST", "", "acme,disk", false, "ARCH_ACME=y DISK=m"],
    [
      "what selects a hidden dependency",
      "",
      "acme,pm8-regulators",
      false,
      "VOLTS=y I2C=m PM8_I2C=m VOLTS_PM8=m",
    ],
    ["a module's dependency built in too", "ARCH_ACME=y I2C=m", "acme,disk", true, "I2C=y DISK=y"],
    ["built in without modules", "MODULES=n I2C=y", "acme,pm800", false, "PM8_I2C=y"],
    ["what a hidden option follows", "", "acme,osc", false, "ARCH_ACME=y"],
    ["another way where a new default hides the prompt", "", "acme,detail", false, "VOLTS=y PM8_KEY=m"],
    ["never another architecture", "ARM=n X86=y", "acme,disk", false, "!DISK"],
  ])("are %s", (_, settings, compatible, builtIn, expected) => {
    expect(fragment(wholeConfig(settings), compatible, builtIn)).toBe(expected);
  });

  it("are all that a user can set, without a configuration", () => {
    expect(fragment(undefined, "acme,pm800")).toBe("I2C=m PM8_I2C=m");
  });
});

describe("the modules to load", () => {
  it("include soft dependencies, by alias too, unless they are built in", () => {
    const modules = (settings) => kernelOf(wholeConfig(settings)).modulesToLoad(["acme-disk"]);
    expect([modules("PM8_KEY=m"), modules("PM8_KEY=y")]).toEqual([["pm8_key", "acme_disk"], ["acme_disk"]]);
  });

  it("go by the kernel's own index, and end even in a circle", () => {
    const files = { dep: "a.ko: lib/b.ko\nlib/b.ko:\nc.ko:", softdep: "softdep a pre: c\nsoftdep c post: a" };
    expect(kernelOf(undefined, modulesOf(files)).modulesToLoad(["a"])).toEqual(["c", "a"]);
  });
});

it("a release is the same as the catalogue's, near it or far from it, and a far one is remarked on", () => {
  const kernel = kernelOf();
  const releases = ["6.12.40-v8+", "6.6.1", "6.18.0-rc1", "6.1.0", "5.12.0", "2.6.32", "odd"];
  expect(releases.map(kernel.distanceFrom)).toEqual(["same", "near", "near", "far", "far", "far", "far"]);
  expect([kernelNotes(kernel, "6.6.1"), kernelNotes(kernel, "4.19.0")]).toEqual([
    [],
    [expect.stringContaining("--source")],
  ]);
});

it("a configuration of another series than the log's is remarked on", () => {
  expect(kernelNotes(kernelOf(wholeConfig("")), "6.10.2")).toEqual([
    "This kernel is 6.10.2, but the configuration is of 6.12.3.",
  ]);
});

it("a message is traced to its line, in the driver or its library", () => {
  const kernel = kernelOf(undefined, { readSource: (path) => ACME_LINUX[path] });
  const whereIs = (message) => kernel.whereIs(matchIn(kernel, "acme,disk").driver, message);
  expect(whereIs("no clock for slot 2")).toEqual({ file: "drivers/disk.c", line: 12 });
  expect(whereIs("the platter does not spin: -EIO")).toEqual({ file: "drivers/disk-lib.c", line: 4 });
  expect(whereIs("no reset for slot 2")).toBeUndefined();
});

describe("the shipped catalogue", () => {
  const kernel = openKernel();

  it.each([
    ["cdns,i2c-r1p14", "platform", "i2c_cadence", "CONFIG_I2C_CADENCE"],
    ["x-powers,axp221", "i2c", "axp20x_i2c", "CONFIG_MFD_AXP20X_I2C"],
    ["arm,pl011", "amba", "amba_pl011", "CONFIG_SERIAL_AMBA_PL011"],
    ["wlf,wm8960", "i2c", "snd_soc_wm8960", "CONFIG_SND_SOC_WM8960"],
  ])("knows %s", (compatible, bus, module, option) => {
    expect(matchIn(kernel, compatible, bus)).toMatchObject({
      module,
      options: expect.arrayContaining([option]),
    });
  });

  it("takes no generic fallback for a device's driver", () => {
    expect(kernel.driversFor({ compatibles: ["acme,sysctl", "syscon", "simple-mfd"] })).toEqual([]);
  });
});
