import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { DRIVER_FORMATS } from "../../../src/boot/simulate/drivers-text.js";
import { reprobe } from "../../support/cli.js";
import { treeOf } from "../../support/dtb.js";
import { boot, CONFIG, configWith, GATEWAY, MENDED, report } from "./gateway.js";

describe("a board's drivers", () => {
  test("are listed with their module and options, early code included", () => {
    expect(report({}).drivers).toEqual(
      expect.arrayContaining([
        expect.objectContaining({
          node: "/mmc@2000",
          match: "arasan,sdhci-5.1",
          module: "sdhci_of_arasan",
          config: expect.arrayContaining(["CONFIG_MMC_SDHCI_OF_ARASAN"]),
        }),
        expect.objectContaining({ node: "/oscillator", device: null, role: "early" }),
      ]),
    );
  });

  test("that are missing come costliest first", () => {
    const { missing } = report({ config: configWith({ GPIO_CADENCE: "n" }) });
    expect(missing.map(({ match, strands }) => [match, strands.length])).toEqual([
      ["cdns,i2c-r1p14", 3],
      ["cdns,gpio-r1p02", 1],
      ["gpio-ledz", 0],
      ["fsl,vf610-ftm-pwm", 0],
    ]);
  });

  test("for one device are its own and its suppliers', less what is built in", () => {
    const { modules } = report({ config: MENDED, for: ["sd"] });
    expect(modules.toSorted()).toEqual(["gpio_cadence", "i2c_cadence", "rk808_regulator", "sdhci_of_arasan"]);
    expect(report({ for: ["sd"] }).modules).toContain("rk8xx_i2c");
  });

  test.each(["sd", "eth"])("for %s are enough to mount it, and none is spare", (root) => {
    const { modules } = report({ config: MENDED, for: [root] });
    const mounts = (initramfs) => boot({ config: MENDED, root, initramfs }).awaitedRoot === undefined;
    expect(mounts(modules)).toBe(true);
    expect(modules.filter((spare) => mounts(modules.filter((module) => module !== spare)))).toEqual([]);
  });

  test("for a PCI host include the IOMMU that its endpoints wait for", () => {
    const tree = treeOf({
      "smmu: iommu": { compatible: "arm,mmu-500", "#iommu-cells": 1 },
      pcie: { compatible: "pci-host-ecam-generic", "iommu-map": [0, "&smmu", 0, 256] },
    });
    expect(report({ tree, for: ["pcie"] }).modules).toEqual(["arm_smmu", "pci_host_generic"]);
  });

  test("for a node that is set up early are its early code", () => {
    expect(report({ for: ["osc"] }).drivers).toMatchObject([{ role: "early", match: "fixed-clock" }]);
  });

  test("for a device that waits for a disabled one say that no driver mends it", () => {
    const tree = treeOf({
      "clk: clock": { compatible: "xlnx,clocking-wizard", "#clock-cells": 0, status: "disabled" },
      net: { compatible: "cdns,macb", clocks: ["&clk"] },
    });
    expect(report({ tree, for: ["net"] }).notes).toEqual([
      expect.stringContaining("/clock, which is disabled"),
    ]);
    expect(() => report({ tree, for: ["clock"] })).toThrow("/clock is disabled");
  });
});

describe("a fragment", () => {
  test("has what is missing after what that depends on, and leaves nothing unbuilt", () => {
    const { fragment } = report({ config: configWith() });
    expect(fragment).toEqual(["CONFIG_I2C_CADENCE=m", "CONFIG_PWM=y", "CONFIG_PWM_FSL_FTM=m"]);
    const { missing } = report({ config: configWith() + fragment.join("\n") });
    expect(missing.map(({ reason }) => reason)).toEqual(["unmatched"]);
  });

  test("that builds in leaves no module to load", () => {
    const { fragment } = report({ config: configWith(), for: ["sd"], builtIn: true });
    expect(fragment).toContain("CONFIG_MMC_SDHCI=y");
    expect(report({ config: configWith() + fragment.join("\n"), for: ["sd"] })).toMatchObject({
      modules: [],
      missing: [],
    });
  });
});

test.each([
  ["initramfs-tools", ["a", "b"]],
  ["dracut", ['add_drivers+=" a b "']],
  ["mkinitcpio", ["MODULES+=(a b)"]],
])("the modules are listed as %s reads them", (format, lines) => {
  expect(DRIVER_FORMATS[format]({ modules: ["a", "b"] })).toEqual(lines);
});

describe("what a missing driver costs", () => {
  const PARTS = [
    [["cdns,macb"], "macb"],
    [["cdns,gpio-r1p02"], "gpio_cadence"],
    [["arasan,sdhci-5.1"], "sdhci_of_arasan"],
    [["fsl,vf610-ftm-pwm", "simple-mfd"], "pwm_fsl_ftm"],
    [["arm,pl011", "arm,primecell"], "amba_pl011"],
  ];
  const CELLS = ["clock", "power-domain", "iommu", "access-controller", "dma"];
  const provider = Object.fromEntries(CELLS.map((kind) => [`#${kind}-cells`, 0]));

  const device = fc.record({
    part: fc.nat(PARTS.length - 1),
    parent: fc.option(fc.nat(), { freq: 2 }),
    links: fc.array(fc.tuple(fc.constantFrom(...CELLS), fc.nat(), fc.boolean()), { maxLength: 2 }),
  });

  /** A device's parent and suppliers come before it. A link may be to a node below its supplier. */
  function treeFrom(devices) {
    const top = {};
    const [nodes, paths] = [[], []];
    for (const [at, { part, parent, links }] of devices.entries()) {
      const node = { compatible: PARTS[part][0], ...provider, [`p${at}: part`]: provider };
      for (const [kind, to, isNested] of at > 0 ? links : [])
        node[`${kind}s`] = [`&${isNested ? "p" : "d"}${to % at}`];
      const above = at > 0 && parent !== null ? parent % at : undefined;
      (nodes[above] ?? top)[`d${at}: device${at}`] = node;
      nodes.push(node);
      paths.push(`${paths[above] ?? ""}/device${at}`);
    }
    return treeOf({ ...top, chosen: { "stdout-path": paths.at(-1) } });
  }

  test("is what a simulated boot loses", () => {
    let stranded = 0;
    const boards = fc.array(device, { minLength: 3, maxLength: 9 });
    const blacklists = fc.subarray(
      PARTS.map(([, module]) => module),
      { minLength: 1, maxLength: 2 },
    );
    fc.assert(
      fc.property(boards, blacklists, (devices, blacklist) => {
        const tree = treeFrom(devices);
        const { missing, drivers } = report({ tree, blacklist });
        const lostWithout = (blacklist) => {
          const { bound } = boot({ tree, blacklist });
          return drivers
            .filter(({ device, status }) => status !== "blacklisted" && !bound[device])
            .map(({ device }) => device);
        };
        const lost = lostWithout(blacklist);
        expect(new Set(missing.flatMap(({ strands }) => strands))).toEqual(new Set(lost));
        for (const { module, strands } of missing)
          expect(new Set(strands)).toEqual(
            new Set(lostWithout([module]).filter((each) => lost.includes(each))),
          );
        stranded += lost.length;
      }),
      { seed: 12, numRuns: 50 },
    );
    expect(stranded).toBeGreaterThan(30);
  });
});

describe("the command", () => {
  test.each([
    [["--config", CONFIG], 1],
    [["--config", CONFIG, "--for", "eth"], 0],
    [["--config", CONFIG, "--for", "pwm@6000"], 1],
    [[], 0],
  ])("with %j exits with %i", (flags, status) => {
    const done = reprobe(["drivers", GATEWAY, ...flags, "--json"]);
    expect([done.status, done.json().drivers.length > 0]).toEqual([status, true]);
  });

  test("keeps a list clean, and says beside it that it is not enough", () => {
    const { stdout, stderr } = reprobe([
      "drivers",
      GATEWAY,
      "--config",
      CONFIG,
      "--for",
      "sd",
      "--format",
      "mkinitcpio",
    ]);
    expect([stdout, stderr]).toEqual([
      expect.stringMatching(/^MODULES\+=\([\w ]+\)\n$/),
      expect.stringContaining("I2C_CADENCE"),
    ]);
  });
});
