import { describe, expect, it } from "vitest";
import { boardOf, type NodeSpec } from "../../support/dtb.js";
import { device, links, port } from "./specs.js";

const linkThrough = (property: string, supplier: NodeSpec = {}) =>
  links({ c: device({ [property]: "&s" }), "s: s": device(supplier) });

describe("fw_devlink", () => {
  it.each(
    `access-controllers backlight clocks extcon gpio gpios hwlocks interconnects io-backends io-channels leds mboxes
    msi-parent nvmem-cells panel phys pinctrl-0 pinctrl-8 power-domains power-supplies pses pwms resets wakeup-parent
    vdd-supply reset-gpio reset-gpios`.split(/\s+/),
  )("enforces %s", (property) => {
    expect(linkThrough(property)).toEqual([expect.stringMatching(/^c -> s: enforced/)]);
  });

  it.each(["dmas", "iommus", "mmc-pwrseq", "sound-dai", "audio-codec", "mux-controls", "firmware"])(
    "leaves %s to the driver",
    (property) => {
      expect(linkThrough(property)).toEqual([
        expect.stringMatching(/^c -> s: (never|until-timeout|always)$/),
      ]);
    },
  );

  it("sees no phandle in a count of GPIOs, in a hog, or in a phandle's arguments", () => {
    expect(linkThrough("acme,nr-gpios")).toEqual([]);
    expect(links({ "s: s": device(), c: device({ hog: { "gpio-hog": true, gpios: [1, 0] } }) })).toEqual([]);
    const root = {
      "other: other": device(),
      "s: s": device({ "#clock-cells": 1 }),
      c: device({ clocks: ["&s", "&other"] }),
    };
    expect(links(root)).toEqual(["c -> s: enforced always"]);
  });

  it("links to the owner of a part, and keeps the node that was named", () => {
    const [link] = boardOf({ c: device({ "pinctrl-0": "&pins" }), s: device({ "pins: uart": {} }) }).links;
    expect([link.supplier.node.path, link.target.path, link.resource]).toEqual([
      "/s",
      "/s/uart",
      "pin group",
    ]);
  });

  it("makes no link from a device to its own parts", () => {
    expect(links({ s: device({ "pinctrl-0": "&hog", "hog: hog": {} }) })).toEqual([]);
  });

  it("does not enforce what a part of the consumer refers to, nor read a disabled part", () => {
    const leds = device({ a: { gpios: "&s" }, b: { gpios: "&s", status: "disabled" } });
    expect(links({ leds, "s: s": device() })).toEqual(["leds -> s: always"]);
  });

  it("skips a disabled or early supplier, but waits for one that never becomes a device", () => {
    const root = {
      c: device({ pwms: "&off", clocks: "&osc", "vcc-supply": "&stray" }),
      "off: off": device({ status: "disabled" }),
      "osc: osc": { compatible: "fixed-clock" },
      box: { "stray: stray": device() },
    };
    expect(links(root)).toEqual([
      "c -> off: disabled always",
      "c -> osc: early never",
      "c -> stray: not-populated enforced always",
    ]);
  });

  it("does not wait for the driver of a supplier that works from early on", () => {
    expect(linkThrough("clocks", { compatible: "allwinner,sun8i-h3-rtc" })).toEqual(["c -> s: never"]);
    expect(linkThrough("clocks", { compatible: "aspeed,ast2600-scu" })).toEqual(["c -> s: always"]);
  });

  it("relaxes the links in a cycle, and no others", () => {
    const root = {
      "a: a": device({ resets: "&b" }),
      "b: b": device({ resets: "&a" }),
      c: device({ resets: "&a" }),
    };
    expect(links(root)).toEqual(["a -> b: cycle always", "b -> a: cycle always", "c -> a: enforced always"]);
  });

  it("finds a cycle that closes through a supplier's parent", () => {
    const root = {
      a: device({ resets: "&b", "child: child": device() }),
      "b: b": device({ pwms: "&child" }),
    };
    expect(links(root)).toEqual(["a -> b: cycle always", "b -> child: cycle always"]);
  });

  it("enforces a child's link to its parent, but not a parent's link to its child", () => {
    expect(links({ "a: a": device({ b: device({ resets: "&a" }) }) })).toEqual(["a:b -> a: enforced always"]);
    expect(links({ a: device({ resets: "&b", "b: b": device() }) })).toEqual(["a -> b: cycle never"]);
  });

  it("has a parent wait for ever for a GPIO of its own child's", () => {
    expect(links({ a: device({ gpios: "&b", "b: b": device() }) })).toEqual(["a -> b: cycle always"]);
  });

  it("lets a firmware do without the memory paths of the controller that it clocks", () => {
    const ring = (names) => ({
      "a: a": device({ interconnects: ["&b", "&b", "&b", "&b"], "interconnect-names": names }),
      "b: b": device({ clocks: "&a" }),
    });
    expect(links(ring(["read", "dma-mem"]))).toEqual(["a -> b: cycle never", "b -> a: cycle always"]);
    expect(links(ring(["read", "write"]))).toEqual(["a -> b: cycle always", "b -> a: cycle always"]);
  });

  it("waits for no interrupt controller that its platform finds by type", () => {
    const pic = { "interrupt-controller": [], "#interrupt-cells": 1, device_type: "ipic" };
    const root = { "pic: pic": pic, a: device({ "interrupt-parent": "&pic", interrupts: 3 }) };
    expect(links(root)).toEqual(["a -> pic: early never"]);
  });

  it("lets post-init-providers break a cycle", () => {
    const root = {
      "a: a": device({ clocks: "&b", "#clock-cells": 0, "post-init-providers": "&b" }),
      "b: b": device({ clocks: "&a" }),
    };
    expect(links(root)).toEqual(["a -> b: never", "b -> a: enforced always"]);
  });
});

describe("a consumer's own driver", () => {
  it("fails at the timeout without its power domain, and goes on without its IOMMU", () => {
    const board = boardOf({ c: device({ "power-domains": "&s", iommus: "&s" }), "s: s": device() });
    expect(board.links.map(({ driverWaits, failsAtTimeout }) => [driverWaits, failsAtTimeout])).toEqual([
      ["until-timeout", true],
      ["until-timeout", false],
    ]);
    expect(linkThrough("iommus", { status: "disabled" })).toEqual(["c -> s: disabled never"]);
  });

  it("waits for the pins of every state, unless their controller allows the default", () => {
    expect(linkThrough("pinctrl-1")).toEqual(["c -> s: enforced always"]);
    expect(linkThrough("pinctrl-0", { "pinctrl-use-default": true })).toEqual(["c -> s: enforced never"]);
  });

  it("waits for DMA if it is an audio interface, but not if it is a UART", () => {
    const root = {
      i2s: device({ dmas: "&s", "#sound-dai-cells": 0 }),
      serial: device({ dmas: "&s" }),
      "s: s": device(),
    };
    expect(links(root)).toEqual(["i2s -> s: always", "serial -> s: never"]);
  });

  it("waits for the panel at the end of its port, which does not wait for it", () => {
    const root = { lcd: device({ ports: port("out", "&in") }), panel: device(port("in", "&out")) };
    expect(links(root)).toEqual(["lcd -> panel: cycle always", "panel -> lcd: cycle never"]);
  });

  it("waits for the firmware that it is a function of, but not for a syscon", () => {
    const mfd = (...compatible: string[]) => ({ mfd: { compatible, gpio: device() } });
    expect(links(mfd("acme,firmware", "simple-mfd"))).toEqual(["mfd:gpio -> mfd: always"]);
    expect(links(mfd("acme,regs", "syscon", "simple-mfd"))).toEqual([]);
  });

  it("does not wait for what a card that its bus discovers will need", () => {
    const mmc = device({ "#size-cells": 0, "wifi@1": device({ reg: 1, clocks: "&s" }) });
    expect(links({ mmc, "s: s": device() })).toEqual(["mmc -> s: never"]);
  });

  it("gives way in a cycle if it is the PHY, or a regulator with a supply of its own", () => {
    const usb = {
      "usb: usb": device({ phys: "&phy" }),
      "phy: phy": device({ "#phy-cells": 0, resets: "&usb" }),
    };
    expect(links(usb)).toEqual(["usb -> phy: cycle always", "phy -> usb: cycle never"]);
    const rail = (vin: string) => device({ "regulator-name": "rail", "vin-supply": vin });
    expect(links({ "a: a": rail("&b"), "b: b": rail("&a") })).toEqual([
      "a -> b: cycle never",
      "b -> a: cycle never",
    ]);
  });

  it("does not give way where a regulator is switched by the chip that it powers", () => {
    const root = {
      "rail: rail": device({ "regulator-name": "rail", gpio: "&expander" }),
      "expander: expander": device({ "vcc-supply": "&rail" }),
    };
    expect(links(root)).toEqual(["rail -> expander: cycle always", "expander -> rail: cycle always"]);
  });
});

describe("cpufreq-dt", () => {
  const cpu = (rest: NodeSpec) => ({
    device_type: "cpu",
    clocks: "&clk",
    "operating-points": [1, 1],
    ...rest,
  });
  const suppliers = { "clk: clk": device(), "a: a": device(), "b: b": device() };

  it("waits for the clock and supply of every CPU, unknown to fw_devlink", () => {
    const cpus = {
      "cpu@0": cpu({ "cpu-supply": "&a", "power-domains": "&b" }),
      "cpu@1": cpu({ "cpu-supply": "&b" }),
    };
    expect([...new Set(links({ cpus, ...suppliers }))]).toEqual(
      ["clk", "a", "b"].map((name) => `cpufreq-dt -> ${name}: always`),
    );
  });

  it("does not exist without operating points", () => {
    const cpus = { "cpu@0": cpu({ "operating-points": undefined }) };
    expect(boardOf({ cpus, ...suppliers }).deviceNamed("cpufreq-dt")).toBeUndefined();
  });
});

describe("a driver does not wait for", () => {
  it("a disabled port of a PHY that is enabled, though it does for a disabled PHY", () => {
    const withPort = (status: string) =>
      device({ status, "s: port": { "#phy-cells": 0, status: "disabled" } });
    expect(links({ c: device({ phys: "&s" }), phy: withPort("okay") })).toEqual([
      expect.stringMatching(/disabled never$/),
    ]);
    expect(links({ c: device({ phys: "&s" }), phy: withPort("disabled") })).toEqual([
      expect.stringMatching(/disabled always$/),
    ]);
  });

  it("the audio controller that a newer property replaces", () => {
    const root = {
      c: device({ "ssi-controller": "&old", "audio-cpu": "&new" }),
      "old: old": device(),
      "new: new": device(),
    };
    expect(links(root)).toEqual(["c -> old: never", "c -> new: always"]);
  });

  it("GPIOs that only light a disk's LEDs", () => {
    expect(linkThrough("calxeda,sgpio-gpio")).toEqual(["c -> s: enforced never"]);
  });
});
