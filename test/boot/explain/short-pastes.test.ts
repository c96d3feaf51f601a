import { describe, expect, it } from "vitest";
import {
  at,
  bus,
  diagnosisOf,
  failed,
  notReady,
  pending,
  printed,
  rootsOf,
  waitsFor,
} from "./diagnosis-of.js";

const clocks = (phandle, more) => at(0x1000, "acme,clocks", { "#clock-cells": 0, phandle, ...more });

describe("a driver that lacks something", () => {
  it("is not the root of what waits for it", () => {
    const lines = [notReady("2000.pcie", "vcc-slot"), pending("vcc-slot", "acme-switch: can't get GPIO")];
    expect(rootsOf(lines)).toEqual(["unexplained 2000.pcie", "unexplained vcc-slot"]);
  });

  it("is not blamed for an error that it passes up", () => {
    const tree = { "widget@2000": at(0x2000, "acme,widget") };
    const { causes, doubts } = diagnosisOf(["acme 2000.widget: setup failed (-517)"], { tree });
    expect(causes).toEqual([]);
    expect(doubts[0].lacks).toContain("setup failed");
  });

  it("points at the supplier, although the console would need that too", () => {
    const tree = {
      chosen: { "stdout-path": "/serial@3000" },
      "clock@1000": clocks(1),
      "phy@2000": at(0x2000, "acme,phy", { clocks: [1] }),
      "serial@3000": at(0x3000, "acme,uart", { clocks: [1] }),
    };
    expect(rootsOf(["acme 2000.phy: can't get the clock, err=-517"], { tree })).toEqual([
      "unbound /clock@1000: 2000.phy",
    ]);
  });

  it("points at a supplier that seems to work, and says that it may lack only one thing", () => {
    const tree = {
      "clock@1000": clocks(1, { "#power-domain-cells": 0 }),
      "phy@2000": at(0x2000, "acme,phy", { clocks: [1], "power-domains": [1] }),
    };
    const { causes } = diagnosisOf([pending("2000.phy", "acme: failed to get pipe clock")], { tree });
    expect(causes).toMatchObject([{ node: "/clock@1000", certainty: "likely" }]);
    expect(causes[0].summary).toContain("has not provided the clock");
  });

  it("keeps its own supplier among the causes when the likeliest is a guess further up", () => {
    const tree = {
      "gpio@1000": at(0x1000, "acme,gpio", { "gpio-controller": true, "#gpio-cells": 0, phandle: 1 }),
      vcc: { compatible: "regulator-fixed", gpio: [1], phandle: 2 },
      "touch@2000": at(0x2000, "acme,touch", { "vdd-supply": [2] }),
    };
    const { causes } = diagnosisOf(["acme 2000.touch: failed to get regulators: -517"], { tree });
    expect(causes.map(({ node }) => node).toSorted()).toEqual(["/gpio@1000", "/vcc"]);
  });
});

describe("without a tree", () => {
  it("says what a lone deferral probably lacks, and where to look", () => {
    const text = printed(diagnosisOf(["acme 2000.tmu: failed to read the nvmem cell (-517)"]));
    expect(text).toMatch(/2000\.tmu +probably lacks an nvmem cell/);
    expect(text).toContain("nvmem-cells in its node");
  });

  it("hangs devices that lack the same thing from one unnamed supplier", () => {
    const lines = ["2000.sai", "3000.sai"].map((name) => pending(name, "acme: DMA init failed"));
    expect(printed(diagnosisOf(lines))).toMatch(
      /a DMA channel +probably from one.*\n.*├─ 2000\.sai\n.*└─ 3000\.sai/,
    );
  });

  it("takes a supplier that the kernel names for the provider of its class", () => {
    const lines = [
      waitsFor("2000.serial", "/soc/gpio@1000/uart-pins"),
      pending("leds", "acme: failed to get GPIO"),
    ];
    expect(rootsOf(lines)).toEqual(["unbound /soc/gpio@1000: 2000.serial leds"]);
  });

  it("takes a chip that is held back for the codec that a card lacks", () => {
    const lines = [
      failed("2-0020", -121),
      notReady("2-0044", "2-0020"),
      pending("sound", "acme: parse error"),
    ];
    expect(rootsOf(lines)).toEqual(["probe-failed 2-0020: 2-0044 sound"]);
  });

  it("joins a device that gives no reason to the failed one of its own kind, and of no other", () => {
    expect(rootsOf([failed("1000.lane", -2), pending("2000.lane"), pending("3000.widget")])).toEqual([
      "probe-failed 1000.lane: 2000.lane",
      "unexplained 3000.widget",
    ]);
  });

  it("finds no root in the bare name of an endpoint", () => {
    expect(rootsOf([waitsFor("2000.usb", "endpoint")])).toEqual(["unexplained 2000.usb"]);
  });
});

describe("the lines that lead up to a reason", () => {
  it("name the component that holds its master", () => {
    const { causes } = diagnosisOf([
      "acme-hdmi 2000.hdmi: link is not trained yet: -517",
      "acme-drm 1000.gpu: failed to bind 2000.hdmi (ops acme_hdmi_ops): -517",
      "acme-drm 1000.gpu: master bind failed: -517",
    ]);
    expect(causes).toMatchObject([{ device: "2000.hdmi", blocks: ["1000.gpu"] }]);
  });

  it("say what is lacking where the reason does not", () => {
    const { doubts } = diagnosisOf([
      "acme 2000.cam: cannot get the clock",
      "acme 2000.cam: init failed: -517",
    ]);
    expect(doubts[0].lacks).toBe("a clock");
  });
});

describe("a complaint with no word from the driver core", () => {
  const complaint = "acme 2000.display: failed to find PM domain: -2";

  it("is the trouble in a few lines", () => {
    expect(diagnosisOf([complaint]).failures).toMatchObject([{ device: "2000.display" }]);
  });

  it("is not in a long log", () => {
    const others = Array.from({ length: 20 }, (_, i) => `acme ${3000 + i}.widget: ready`);
    expect(diagnosisOf([complaint, ...others]).failures).toEqual([]);
  });

  it("leads to the supplier that it asks for", () => {
    const tree = {
      "power@1000": at(0x1000, "acme,power", { "#power-domain-cells": 0, phandle: 1 }),
      "display@2000": at(0x2000, "acme,display", { "power-domains": [1] }),
    };
    expect(rootsOf([complaint], { tree })).toEqual(["unbound /power@1000: 2000.display"]);
  });
});

describe("with a tree", () => {
  it("names an IOMMU that was at work when its consumer gave up on it", () => {
    const tree = {
      "mmu@1000": at(0x1000, "acme,mmu", { "#iommu-cells": 0, phandle: 1 }),
      "camera@2000": at(0x2000, "acme,camera", { iommus: [1] }),
    };
    const lines = [
      "acme-mmu 1000.mmu: registered",
      "acme 2000.camera: deferred probe timeout, ignoring dependency",
      failed("2000.camera", -16),
    ];
    const { causes } = diagnosisOf(lines, { tree });
    expect(causes.map(({ summary }) => summary)).toEqual([
      "1000.mmu has not provided the IOMMU that is asked of it",
    ]);
  });

  it("closes a ring that passes from a child to its parent", () => {
    const tree = {
      "mailbox@1000": at(0x1000, "acme,mailbox", { "#mbox-cells": 0, phandle: 1, clocks: [2] }),
      "i2c@2000": at(0x2000, "acme,i2c", {
        ...bus,
        dmas: [3],
        "clock@10": { compatible: "acme,chip", reg: [0x10], "#clock-cells": 0, phandle: 2 },
      }),
      "dma@3000": at(0x3000, "acme,dma", { "#dma-cells": 0, phandle: 3, mboxes: [1] }),
    };
    const lines = [
      pending("2000.i2c", "acme: failed to get DMA channel"),
      notReady("3000.dma", "1000.mailbox"),
      waitsFor("1000.mailbox", "/i2c@2000/clock@10"),
    ];
    expect(diagnosisOf(lines, { tree }).causes.map(({ kind }) => kind)).toEqual(["cycle"]);
  });

  it("follows the bare name of an endpoint through the waiter's port", () => {
    const port = (phandle, remote) => ({ port: { endpoint: { phandle, "remote-endpoint": [remote] } } });
    const tree = {
      "usb@1000": at(0x1000, "acme,usb", port(1, 2)),
      "typec@2000": at(0x2000, "acme,typec", port(2, 1)),
    };
    expect(rootsOf([waitsFor("1000.usb", "endpoint")], { tree })).toEqual(["unbound /typec@2000: 1000.usb"]);
  });
});
