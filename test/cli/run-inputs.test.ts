import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { reprobe, root, scratchFolder } from "../support/cli.js";
import { dtb } from "../support/dtb.js";

const { file } = scratchFolder();

describe("run, given what a real boot left", () => {
  test.each([
    ["a kernel's log", readFileSync(join(root, "docs/examples/dmesg.txt"))],
    ["a log without times", "platform panel: deferred probe pending: (reason unknown)\n"],
    ["a journal", "Mar 03 10:15:02 kiosk kernel: acme-pwm 2000.pwm: no clock\n"],
    ["a log in UTF-16", Buffer.from("\ufeff[    1.250000] acme-pwm 2000.pwm: no clock\r\n", "utf16le")],
    ["devices_deferred", "panel\tplatform: supplier backlight not ready\n"],
    ["a bundle", readFileSync(join(root, "test/fixtures/bundles/version-1.txt"))],
  ])("points to why: %s", (_, content) => {
    expect(reprobe(["run", file("boot.txt", content)])).toMatchObject({
      status: 2,
      stdout: "",
      stderr: expect.stringMatching(/^error: .*boot\.txt: this is from a real boot.*`reprobe why`.*\n$/),
    });
  });

  test("does not take a faulty scenario that quotes a log for one", () => {
    const scenario = "# deferred probe pending\ndevices:\n  - name: uart\n    neds: [clock]\ndrivers: []\n";
    const { status, stderr } = reprobe(["run", file("typo.yaml", scenario)]);
    expect([status, stderr]).toEqual([2, expect.stringContaining("neds")]);
    expect(stderr).not.toContain("reprobe why");
  });
});

describe("run --overlay", () => {
  const UNRESOLVED = 0xffffffff;
  const board = file(
    "board.dtb",
    dtb({ "pwm: pwm": { compatible: "acme,pwm", "#pwm-cells": 0, status: "disabled" } }),
  );
  const fan = file(
    "fan.dtbo",
    dtb({
      "fragment@0": {
        "target-path": "/",
        __overlay__: { fan: { compatible: "acme,fan", pwms: UNRESOLVED } },
      },
      __fixups__: { pwm: "/fragment@0/__overlay__/fan:pwms:0" },
    }),
  );
  const [on, off] = ["okay", "disabled"].map((status) =>
    file(`${status}.dtbo`, dtb({ "fragment@0": { "target-path": "/pwm", __overlay__: { status } } })),
  );
  function runWith(overlays, ...flags) {
    const done = reprobe([
      "run",
      board,
      ...overlays.flatMap((path) => ["--overlay", path]),
      ...flags,
      "--json",
    ]);
    const { bound, pending, lost } = done.json();
    return { status: done.status, bound: Object.keys(bound).toSorted(), pending, lost };
  }

  test("boots the devices that overlays add or turn on, with their links to the base", () => {
    expect(runWith([])).toEqual({ status: 0, bound: [], pending: [] });
    expect(runWith([fan])).toEqual({ status: 1, bound: [], pending: ["fan"] });
    expect(runWith([fan, on])).toEqual({ status: 0, bound: ["fan", "pwm"], pending: [] });
  });

  test("applies them in the order given", () => {
    expect([runWith([off, on]).bound, runWith([on, off]).bound]).toEqual([["pwm"], []]);
  });

  test("comes before --fail, which can name an overlay's node", () => {
    expect(runWith([fan, on], "--fail", "fan")).toMatchObject({ status: 1, bound: ["pwm"], lost: ["fan"] });
  });

  test.each([
    ["a base without its label", file("bare.dtb", dtb({ "uart: uart": {} })), fan, /fan\.dtbo: .*pwm/],
    ["a missing file", board, "nowhere.dtbo", /nowhere\.dtbo: no such file/],
    ["a scenario", "docs/examples/race.json", fan, /race\.json: --overlay is for a device tree/],
  ])("refuses %s", (_, input, overlay, message) => {
    expect(reprobe(["run", input, "--overlay", overlay])).toMatchObject({
      status: 2,
      stdout: "",
      stderr: expect.stringMatching(message),
    });
  });
});
