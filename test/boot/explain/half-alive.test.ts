import { describe, expect, it } from "vitest";
import { at, bus, diagnosisOf, failed, pending, rootsOf, timedOut, waitsFor } from "./diagnosis-of.js";

const trace = (heading, ...frames) => [
  heading,
  "Call trace:",
  ...[...frames, "platform_probe", "really_probe"].map(
    (frame) => ` ${frame.replace(/^\w+/, "$&+0x10/0x80")}`,
  ),
];

describe("a supplier whose driver has only spoken", () => {
  const tree = {
    "hub: reset@1000": at(0x1000, "acme,reset", { "#reset-cells": 0 }),
    "spi@2000": at(0x2000, "acme,spi", { resets: "&hub" }),
    "sata@3000": at(0x3000, "acme,sata", { resets: "&hub" }),
  };
  const spoke = "acme-reset 1000.reset: found only 1 of 8 lines";
  const waiters = [pending("2000.spi"), pending("3000.sata")];

  it("has probably failed if devices that share nothing else are stuck", () => {
    expect(rootsOf([spoke, ...waiters], { tree })).toEqual(["probe-failed /reset@1000: 2000.spi 3000.sata"]);
  });

  it("is not blamed for one device", () => {
    expect(rootsOf([spoke, waiters[0]], { tree })).toEqual(["unexplained 2000.spi"]);
  });

  it("is not blamed if it spoke after them", () => {
    expect(diagnosisOf([...waiters, spoke], { tree }).causes).toEqual([]);
  });

  it("is the root if its probe then crashes", () => {
    const log = [
      "wm8962 1-001a: customer id 0",
      pending("sound", "asoc-simple-card: parse error"),
      ...trace(
        "INFO: task udevd:231 blocked for more than 120 seconds.",
        "wm8962_i2c_probe [snd_soc_wm8962]",
      ),
    ];
    expect(rootsOf(log)).toEqual(["probe-hung 1-001a: sound"]);
  });
});

describe("a call trace", () => {
  const tree = {
    "fuses: efuse@1000": at(0x1000, "fsl,imx8mq-ocotp", { "mac: mac@90": {} }),
    "ethernet@2000": at(0x2000, "acme,mac", { "nvmem-cells": "&mac" }),
  };
  const waiter = waitsFor("2000.ethernet", "/efuse@1000/mac@90");
  const duplicate = "sysfs: cannot create duplicate filename '/devices/platform/cells/mac@90'";

  it.each([duplicate, "WARNING: CPU: 0 PID: 1 at drivers/acme.c:80 acme_add+0x40/0x90"])(
    "after %s accuses a missing supplier whose probe is in it",
    (heading) => {
      const { causes } = diagnosisOf([...trace(heading, "imx_ocotp_probe"), waiter], { tree });
      expect(causes).toMatchObject([
        { kind: "probe-failed", node: "/efuse@1000", certainty: "likely", fix: null },
      ]);
    },
  );

  it("does not accuse it for another driver's warning", () => {
    expect(rootsOf([...trace(duplicate, "acme_wifi_probe"), waiter], { tree })).toEqual([
      "unbound /efuse@1000: 2000.ethernet",
    ]);
  });

  it("is of the probe that the bus called, and not of a library's", () => {
    const oops = trace("Internal error: Oops: 96000004 [#1] SMP", "fuse_common_probe", "imx_ocotp_probe");
    expect(rootsOf([...oops, waiter], { tree })).toEqual(["probe-hung /efuse@1000: 2000.ethernet"]);
  });
});

describe("a failure that has no device's name in it", () => {
  it("is that of the missing GPIO controller, where a chip has only a label", () => {
    const tree = {
      "pins: pinctrl@1000": at(0x1000, "acme,pins", {
        "bank: gpio": { "gpio-controller": [], "#gpio-cells": 0 },
      }),
      "mmc@2000": at(0x2000, "acme,mmc", { "cd-gpios": "&bank" }),
    };
    const log = [
      "gpiochip_add_data_with_key: GPIOs 512..547 (North) failed to register, -22",
      waitsFor("2000.mmc", "/pinctrl@1000/gpio"),
    ];
    expect(rootsOf(log, { tree })).toEqual(["probe-failed /pinctrl@1000: 2000.mmc"]);
  });

  it("is that of the device whose node an early setup names", () => {
    const controller = { "interrupt-controller": [], "#interrupt-cells": 1 };
    const tree = {
      "gpc: gpc@1000": at(0x1000, "fsl,imx8mq-gpc", controller),
      "i2c@2000": at(0x2000, "acme,i2c", { "interrupt-parent": "&gpc", interrupts: 5 }),
    };
    for (const line of [
      "OF: of_irq_init: Failed to init /gpc@1000 (0), parent 0",
      "/gpc@1000: unable to map it",
    ])
      expect(rootsOf([line, pending("2000.i2c", "acme-i2c: IRQ index 0 not found")], { tree })).toEqual([
        "probe-failed /gpc@1000: 2000.i2c",
      ]);
  });

  it("has no error made up for it", () => {
    const { failures } = diagnosisOf(["gpiochip_add: GPIOs 480..487 (f8014000.gpio) failed to register"]);
    expect(failures).toMatchObject([{ error: "its GPIO chip was not registered" }]);
  });
});

describe("too late", () => {
  it("is the parent of a supplier that has no line itself", () => {
    const domains = { "domains: protocol@11": { reg: 0x11, "#power-domain-cells": 0 } };
    const tree = {
      scmi: { compatible: "arm,scmi-smc", ...bus, ...domains },
      "gpu@2000": at(0x2000, "acme,gpu", { "power-domains": "&domains" }),
    };
    const log = [...timedOut("2000.gpu"), "arm-scmi scmi: protocol 2.0 is spoken"];
    expect(rootsOf(log, { tree })).toEqual(["too-late /scmi: 2000.gpu"]);
  });

  it("is a module that taints the kernel after the timeout", () => {
    const tree = {
      "cc: clock-controller@1000": at(0x1000, "qcom,sdm845-gpucc", { "#power-domain-cells": 0 }),
      "gpu@2000": at(0x2000, "acme,gpu", { "power-domains": "&cc" }),
    };
    const log = [...timedOut("2000.gpu"), "gpucc_sdm845: loading out-of-tree module taints kernel."];
    expect(rootsOf(log, { tree })).toEqual(["too-late /clock-controller@1000: 2000.gpu"]);
  });
});

it("a pin controller that defers requests for GPIOs lacks its supply", () => {
  const tree = {
    "i2c@1000": at(0x1000, "acme,i2c", {
      ...bus,
      "volts: regulator@60": { compatible: "acme,buck", reg: 0x60 },
    }),
    "pins: pinctrl@2000": at(0x2000, "acme,pins", {
      "gpio-controller": [],
      "#gpio-cells": 0,
      "bank-supply": "&volts",
    }),
    keys: { compatible: "acme,keys", gpios: "&pins" },
  };
  const log = ["acme-pins 2000.pinctrl: pin-17 (2000.pinctrl:17) status -517", pending("keys")];
  expect(rootsOf(log, { tree })).toEqual(["unbound /i2c@1000/regulator@60: keys"]);
});

describe("the graphics device for which HD audio waits", () => {
  const audio = "pci 0000:00:1f.3: deferred probe pending: snd_hda_intel: couldn't bind with audio component";
  const causeAfter = (line) => diagnosisOf([line, audio]).causes[0];

  it("is the root although its driver has spoken", () => {
    expect(causeAfter("i915 0000:00:02.0: probe is blocked for this device")).toMatchObject({
      device: "0000:00:02.0",
      blocks: ["0000:00:1f.3"],
    });
  });

  it("may be kept for a guest", () => {
    expect(causeAfter("vfio-pci 0000:00:02.0: vgaarb: deactivate vga console")).toMatchObject({
      kind: "no-driver",
      summary: "vfio-pci keeps 0000:00:02.0 from its own driver",
      fix: null,
    });
  });

  it("may need force_probe, of which only the first line of the hint is quoted", () => {
    const { advice } = causeAfter(
      "i915 0000:00:02.0: Your graphics device 7d67 is not properly supported by",
    );
    expect(advice[0]).toContain("i915.force_probe=7d67");
  });
});

it("a camera waits for the receiver that has failed, at whatever address", () => {
  const sensor = "i2c i2c-OVTI0001:00: deferred probe pending: acme-cam: waiting for fwnode graph endpoint";
  expect(rootsOf([failed("0000:00:14.3", -22, "ipu3-cio2"), sensor])).toEqual([
    "probe-failed 0000:00:14.3: i2c-OVTI0001:00",
  ]);
});
