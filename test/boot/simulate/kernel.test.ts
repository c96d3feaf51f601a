import { describe, expect, test } from "vitest";
import { scenarioFromDtb, verify } from "../../../src/index.js";
import { reprobe } from "../../support/cli.js";
import { treeOf } from "../../support/dtb.js";
import { run } from "../../support/run.js";
import { boot, CONFIG, configWith, GATEWAY, gatewayDtb, MENDED } from "./gateway.js";

describe("a boot with a configuration", () => {
  test("has the kernel's own drivers: built-in ones by level, and modules after late-init", () => {
    const { events, bound, log } = boot({ config: MENDED });
    const order = events.flatMap((event) =>
      event.type === "driver.added" ? event.driver : event.type === "late-init" ? "late-init" : [],
    );
    const places = ["uart-pl011", "macb", "late-init", "sdhci-arasan"].map((name) => order.indexOf(name));
    expect(places).toEqual(places.filter((place) => place >= 0).toSorted((a, b) => a - b));
    expect(events.find(({ type }) => /^(driver|device)\.added$/.test(type)).driver).toBe("uart-pl011");
    expect([bound["2000.mmc"], verify(log)]).toEqual(["sdhci-arasan", undefined]);
  });

  test("leaves stuck what waits for a driver that is not built, and names the option", () => {
    const { pending, missing } = boot({ config: configWith() });
    expect(pending).toEqual(["2000.mmc"]);
    expect(missing[0]).toMatchObject({ devices: ["4000.i2c"], set: ["CONFIG_I2C_CADENCE=m"] });
  });

  test("gives a compatible that nothing matches no driver, and reports it", () => {
    const { bound, missing } = boot({ config: MENDED });
    expect(bound).not.toHaveProperty("leds");
    expect(missing).toContainEqual(expect.objectContaining({ reason: "unmatched", nearest: "gpio-leds" }));
  });

  test("has a regulator's consumer wait for the chip's function, and not only for the chip", () => {
    const { bound, reasons } = boot({ config: configWith({ I2C_CADENCE: "y", REGULATOR_RK808: "n" }) });
    expect(bound).toHaveProperty("0-001b");
    expect(reasons).toEqual({ "2000.mmc": "sdhci-arasan: waiting for 0-001b:rk808-regulator" });
  });

  test("lets a consumer go on whose subsystem is left out", () => {
    const config = configWith({ PM_GENERIC_DOMAINS: "n", ARM_SCPI_POWER_DOMAIN: "n" });
    expect(boot({ config }).bound).toHaveProperty(["3000.ethernet"]);
    expect(boot({ config: configWith({ ARM_SCPI_POWER_DOMAIN: "n" }) }).results).toContain(
      "3000.ethernet ETIMEDOUT",
    );
  });

  test("makes a device of a node whose early code is not built", () => {
    const tree = treeOf({
      "ccm: clocks": { compatible: "fsl,imx6ul-ccm", "#clock-cells": 1 },
      net: { compatible: "cdns,macb", clocks: ["&ccm", 1] },
    });
    expect(boot({ tree, config: configWith({ CLK_IMX6UL: "y" }) }).pending).toEqual([]);
    expect(boot({ tree, config: configWith() }).pending).toEqual(["net"]);
  });

  test("registers what is on a driverless bus along with that bus", () => {
    const bus = { compatible: ["acme,glue", "simple-bus"], net: { compatible: "cdns,macb" } };
    const tree = treeOf({ host: { compatible: "simple-pm-bus", bus } });
    expect(boot({ tree, config: configWith() }).bound).toEqual({
      host: "simple-pm-bus",
      "host:bus:net": "macb",
    });
  });

  test("takes an option that a defconfig leaves out to be on, and says so", () => {
    const { pending, notes } = boot({ config: "CONFIG_MACB=m\n" });
    expect([pending, notes]).toEqual([[], [expect.stringContaining("defconfig")]]);
  });

  test("is what scenarioFromDtb gives", () => {
    const scenario = scenarioFromDtb(gatewayDtb, { config: MENDED, blacklist: ["gpio-cadence"] });
    expect(run(scenario).reasons).toEqual({ "2000.mmc": "sdhci-arasan: waiting for 5000.gpio" });
  });
});

describe("a blacklist", () => {
  test("takes only that driver away where there is no configuration", () => {
    const { pending, bound } = boot({ blacklist: ["gpio_cadence"] });
    expect([pending.toSorted(), bound["3000.ethernet"]]).toEqual([["2000.mmc", "leds"], "cdns,macb"]);
  });

  test("says when it does nothing", () => {
    const { bound, notes } = boot({ config: MENDED, blacklist: ["macb", "gpio_cadense"] });
    expect(bound).toHaveProperty(["3000.ethernet"]);
    expect(notes).toEqual([
      expect.stringContaining("macb is built in"),
      expect.stringContaining('did you mean "gpio_cadence"?'),
    ]);
  });
});

describe("a late module", () => {
  test.each([
    [9, undefined, true],
    [11, undefined, false],
    [11, 12, true],
    [600, "off", true],
    [0, 0, false],
  ])("after %s s under a timeout of %s: its consumer binds is %s", (seconds, deferredProbeTimeout, binds) => {
    const { bound, log } = boot(
      { config: MENDED, late: [["scpi-pm-domain", seconds]] },
      {
        deferredProbeTimeout,
        // Under a timeout of 0 fw_devlink would hold the consumer for ever, and so until the module comes.
        fwDevlink: deferredProbeTimeout === 0 ? "off" : "on",
      },
    );
    expect(["3000.ethernet" in bound, "7000.power-controller" in bound]).toEqual([binds, true]);
    expect(verify(log)).toBeUndefined();
  });

  test("is in time if another one has restarted the clock", () => {
    const late = [
      ["scpi_pm_domain", 15],
      ["gpio_cadence", 8],
    ];
    expect(boot({ config: MENDED, late })).toMatchObject({
      bound: { "3000.ethernet": "macb" },
      timedOutAt: 25_000,
    });
  });

  test("may be named by a node, and needs no configuration", () => {
    expect(boot({ late: [["domains", 30]] }).results).toContain("3000.ethernet ETIMEDOUT");
  });

  test.each([
    ["scpi_pm_domian", 'did you mean "scpi_pm_domain"?'],
    ["e1000e", "no module that this board uses"],
  ])("called %s is an error", (name, message) => {
    expect(() => boot({ late: [[name, 30]] })).toThrow(message);
  });
});

describe("the root device", () => {
  const initramfs = ["i2c_cadence", "rk808_regulator", "gpio_cadence", "sdhci_of_arasan", "ext4"];

  test("is waited for in vain if one of its modules is on it", () => {
    const { awaitedRoot, notes, log } = boot({ config: MENDED, root: "sd", initramfs: initramfs.slice(1) });
    expect([awaitedRoot, verify(log)]).toEqual(["2000.mmc", undefined]);
    expect(notes).toEqual([expect.stringMatching(/not in the initramfs: i2c_cadence$/)]);
  });

  test("lets the other modules load once it is bound", () => {
    const { awaitedRoot, bound, notes } = boot({ config: MENDED, root: "sd", initramfs });
    expect([awaitedRoot, bound["3000.ethernet"], notes]).toEqual([undefined, "macb", []]);
  });

  test("gets a round of best effort if it is a network's", () => {
    expect(boot({ config: MENDED, root: "eth" }).all("best-effort.started")).toHaveLength(1);
  });
});

test("a PrimeCell's match defers until its bus clock is there", () => {
  const { all, bound } = boot({ config: MENDED });
  expect(all("match.deferred")[0]).toMatchObject({
    device: "1000.serial",
    waitsFor: "8000.clock-controller",
  });
  expect(bound["1000.serial"]).toBe("uart-pl011");
});

test("the console binds before the timeout without a supplier that it can do without", () => {
  const uart = { compatible: "cdns,uart-r1p8", "access-controllers": ["&wall"] };
  const tree = treeOf({
    chosen: { "stdout-path": "/console" },
    "wall: firewall": { compatible: "cdns,gpio-r1p02", "#access-controller-cells": 0 },
    console: uart,
    other: uart,
  });
  const { pending, bound } = boot({ tree, blacklist: ["gpio_cadence"] }, { deferredProbeTimeout: "off" });
  expect([Object.keys(bound), pending]).toEqual([["console"], ["other"]]);
});

describe("the command", () => {
  test("passes the flags on, and tells of a supplier that came too late", () => {
    const flags = ["--config", CONFIG, "--late", "scpi_pm_domain=6.5", "--deferred-probe-timeout", "5"];
    const { stdout, status } = reprobe(["run", GATEWAY, ...flags]);
    expect([stdout, status]).toEqual([expect.stringMatching(/came too late\n[\s\S]*fired at 5 s/), 1]);
  });

  test.each([
    [[GATEWAY, "--late", "macb"], "as in pwm_bl=30"],
    [[GATEWAY, "--deferred-probe-timeout", "soon"], 'or "off"'],
    [[GATEWAY, "--initramfs", "macb"], "add --root"],
    [["docs/examples/race.json", "--config", CONFIG], "--config is for a device tree"],
  ])("refuses %j", (args, message) => {
    expect(reprobe(["run", ...args])).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  });
});
