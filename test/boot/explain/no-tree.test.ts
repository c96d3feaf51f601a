import { describe, expect, it } from "vitest";
import {
  diagnosisOf,
  failed,
  notReady,
  pending,
  returned,
  rootsOf,
  timedOut,
  waitsFor,
} from "./diagnosis-of.js";

describe("a blacklisted module", () => {
  const barred = "Module pwm_imx27 is blacklisted";
  const backlight = pending("backlight", "pwm-backlight: unable to request PWM");

  it("is the cause of a waiter for its class, under its driver's name", () => {
    expect(diagnosisOf([barred, backlight]).causes).toMatchObject([
      {
        kind: "no-driver",
        device: "pwm-imx27",
        summary: "the module pwm_imx27 is blacklisted",
        certainty: "likely",
        fix: { config: [], module: "pwm_imx27" },
        check: "reprobe collect",
      },
    ]);
  });

  it("is the driver of a supplier that the kernel names, if that is of its class", () => {
    const fixFor = (supplier) => diagnosisOf([barred, notReady("backlight", supplier)]).causes;
    expect(fixFor("1000.pwm")).toMatchObject([
      { device: "1000.pwm", certainty: "likely", fix: { module: "pwm_imx27" } },
    ]);
    expect(fixFor("1000.gpio")[0]).toMatchObject({ device: "1000.gpio", kind: "unbound", fix: null });
  });

  it("is the cause of no other", () => {
    expect(rootsOf([barred, pending("1000.usb", "acme-usb: failed to get phy")])).toEqual([
      "unexplained 1000.usb",
    ]);
  });
});

it("a device that a command shows to have no driver provides its class", () => {
  const path = "/sys/bus/platform/devices/AMDI0030:00/driver";
  const log = [
    "i2c i2c-ACME0001:00: deferred probe pending: (reason unknown)",
    `$ ls ${path}`,
    `ls: cannot access '${path}': No such file or directory`,
  ];
  expect(diagnosisOf(log).causes).toMatchObject([{ device: "AMDI0030:00", fix: { module: "pinctrl_amd" } }]);
});

it("a pin controller whose probe is a library's provides GPIOs", () => {
  const touchpad = "i2c i2c-ACME0001:00: deferred probe pending: (reason unknown)";
  expect(rootsOf([failed("INTC1055:00", -22, "tigerlake-pinctrl"), touchpad])).toEqual([
    "probe-failed INTC1055:00: i2c-ACME0001:00",
  ]);
});

it("a controller that lacks its only interrupt has failed, and one that lacks a second has not", () => {
  const after = (index) =>
    rootsOf([
      `imx-sdma 1000.dma-controller: error -ENXIO: IRQ index ${index} not found`,
      pending("2000.spi", "acme-spi: can't get the TX DMA channel"),
    ]);
  expect([after(0), after(1)]).toEqual([
    ["probe-failed 1000.dma-controller: 2000.spi"],
    ["unexplained 2000.spi"],
  ]);
});

describe("a device that gives no reason", () => {
  const waiter = ["acme-hub-typec ACME0014:00: starting", pending("ACME0014:00")];

  it("waits for the one failed driver of its family", () => {
    expect(rootsOf([failed("ACME0004:00", -110, "acme_hub_lpc"), ...waiter])).toEqual([
      "probe-failed ACME0004:00: ACME0014:00",
    ]);
  });

  it("does not wait for another of the same maker", () => {
    expect(rootsOf([failed("ACME0004:00", -110, "acme_touch_i2c"), ...waiter])).toEqual([
      "unexplained ACME0014:00",
    ]);
  });

  it("waits for an ADC that waits itself, if it is a set of keys", () => {
    const log = [
      failed("0-0020", -22, "rk8xx-i2c"),
      pending("1000.saradc", "rockchip-saradc: failed to get regulator"),
      pending("adc-keys"),
    ];
    expect(rootsOf(log)).toEqual(["probe-failed 0-0020: 1000.saradc adc-keys"]);
  });
});

it("a card waits for the component that its debug line names", () => {
  const log = [
    "acme-card card: ASoC: Component i2c-ACME0001:00 not found for link Playback",
    pending("card"),
  ];
  expect(rootsOf(log)).toEqual(["unbound i2c-ACME0001:00: card"]);
});

it.each([
  ["/soc/rsc@1000/regulators-0/ldo2", "/soc/rsc@1000/regulators-0"],
  ["/rpm/rpm-requests/regulators/l2", "/rpm/rpm-requests/regulators"],
  ["/i2c@1000/pmic@9/voltage-regulators/LDO8", "/i2c@1000/pmic@9"],
  ["/pinctrl/gpio@1000", "/pinctrl/gpio@1000"],
  ["/pinctrl/uart/uart0-xfer", "/pinctrl"],
  ["/soc/pin-ctrl@1000/pmx-power", "/soc/pin-ctrl@1000"],
  ["/syscon@1000/usb2phy@17c/otg-port", "/syscon@1000/usb2phy@17c"],
])("the owner of %s is %s", (path, owner) => {
  expect(rootsOf([waitsFor("2000.mmc", path)])).toEqual([`unbound ${owner}: 2000.mmc`]);
});

it("a PC is not told to look in a node", () => {
  const { questions } = diagnosisOf(["pci 0000:00:1f.3: deferred probe pending: acme: failed to get clock"]);
  expect(questions[0].hint).toBe(
    "a driver asks for a clock: check that what provides that is enabled and bound",
  );
});

it("a probe that fails with -EINVAL is sent to its node, unless the machine is a PC", () => {
  const adviceFor = (device) =>
    diagnosisOf([failed(device, -22), `acme-usb usb: cannot find GPIO chip ${device}, deferring`]).causes[0]
      .advice[0];
  expect(adviceFor("1000.gpio")).toContain("check the node");
  expect(adviceFor("ACME0001:00")).not.toContain("node");
});

it("a GPIO chip that is asked for by label may have another", () => {
  const { causes } = diagnosisOf(["acme-usb acme-usb: cannot find GPIO chip i2c-acme, deferring"]);
  expect(causes[0].advice.at(-1)).toContain("whether gpiodetect calls it that");
});

it("a PC's card, called after its chipset, waits for the amplifier that has failed", () => {
  expect(rootsOf([failed("i2c-ACME8373:01", -121, "max98373"), pending("tgl_acme_def")])).toEqual([
    "probe-failed i2c-ACME8373:01: tgl_acme_def",
  ]);
});

it("a device that gave up did so on the supplier that it had named", () => {
  const log = [
    "platform 2000.iommu: error -EPROBE_DEFER: supplier 1000.clock-controller not ready",
    ...timedOut("2000.iommu"),
    returned("1000.clock-controller", 0),
  ];
  expect(rootsOf(log)).toEqual(["too-late 1000.clock-controller: 2000.iommu"]);
});

it("a card that lacks its interface waits for the DSP that lacks its firmware", () => {
  const log = [
    "sst-acpi INT3438:00: Direct firmware load for acme/dsp.bin failed with error -2",
    "acme-audio acme-audio: ASoC: CPU DAI System Pin not registered",
  ];
  expect(rootsOf(log)).toEqual(["firmware-missing INT3438:00: acme-audio"]);
});

it("a few harmless lines are no all-clear", () => {
  const { notes } = diagnosisOf(["acme-drm gpu: bound 1000.hdmi (ops acme_ops)"]);
  expect(notes).toEqual(["these few lines show no deferral, and do not rule one out"]);
});
