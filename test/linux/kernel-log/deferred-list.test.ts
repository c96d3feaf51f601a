import { describe, expect, it } from "vitest";
import { factsOf } from "./read.js";

const rows = (...lines) =>
  factsOf(...lines).flatMap((fact) => (fact.kind === "listed" ? [[fact.device, fact.reason.kind]] : []));
const isWhole = (...lines) => factsOf(...lines).some(({ kind }) => kind === "deferred-list");

const LIST = [
  "sound\t",
  "1000.usb\tplatform: supplier 2000.phy not ready",
  "leds\tleds-gpio: no GPIO",
  "0-001a\ti2c: wait for supplier ldo1",
  "cpufreq-dt\t",
];
const ROWS = [
  ["sound", "unknown"],
  ["1000.usb", "supplier"],
  ["leds", "driver"],
  ["0-001a", "node"],
  ["cpufreq-dt", "unknown"],
];
const CAT = "root@board:~# cat /sys/kernel/debug/devices_deferred";

describe("devices_deferred", () => {
  it.each([
    ["tabs", "\t"],
    ["runs of spaces", "     "],
    ["single spaces", " "],
  ])("is read with %s between its columns", (_, gap) => {
    const list = LIST.map((row) => row.replace("\t", gap));
    expect(rows(...list)).toEqual(ROWS);
    expect(rows("It says:", CAT, ...list, "Thanks")).toEqual(ROWS);
  });

  it("is read when it has names only, as on 4.19", () => {
    expect(rows("sound", "1000.usb")).toEqual([
      ["sound", "unknown"],
      ["1000.usb", "unknown"],
    ]);
  });

  it("does not take a word above or below its rows for a device", () => {
    expect(rows("output", LIST[1], "thanks")).toEqual([ROWS[1]]);
    expect(rows("Look:", CAT, LIST[1], "thanks")).toEqual([ROWS[1]]);
  });

  it("takes any word for a device between the command, rows and the prompt", () => {
    const names = rows(CAT, "gizmo", LIST[1], "widget", LIST[3], "gadget", "root@board:~#").map(
      ([name]) => name,
    );
    expect(names).toEqual(["gizmo", "1000.usb", "widget", "0-001a", "gadget"]);
  });

  it("is read when its rows were wrapped", () => {
    const list = [
      "1000.usb        platform: probe deferral - supplier",
      "2000.phy not ready",
      "3000.mmc",
      "platform: supplier ldo not ready",
    ];
    expect(rows(...list)).toEqual([
      ["1000.usb", "supplier"],
      ["3000.mmc", "supplier"],
    ]);
  });

  it("is read when a driver left out its newline", () => {
    expect(rows("leds\tleds-gpio: no GPIO4100000.usb\tplatform: supplier x not ready")).toEqual([
      ["leds", "driver"],
      ["4100000.usb", "supplier"],
    ]);
  });

  it("is not confused with a log that has no stamps", () => {
    expect(
      rows(
        "acme-spi 1000.spi: ready",
        "platform leds: supplier 2000.gpio not ready",
        "usb usb1: Product: hub",
      ),
    ).toEqual([]);
  });

  it("is whole as a file, or after the command that prints it", () => {
    expect([
      isWhole(...LIST),
      isWhole("Look:", CAT, ...LIST, "Thanks"),
      isWhole("Look:", CAT, "root@board:~#"),
    ]).toEqual([true, true, true]);
  });

  it("is whole after BusyBox's prompt, which is not the rest of a long message", () => {
    const last = "[   24.000000] acmemag 0-000e: probe with driver acmemag failed with error -110";
    expect(isWhole(last, "/ # cat /sys/kernel/debug/devices_deferred", ...LIST, "/ #")).toBe(true);
  });

  it("is not whole when filtered, cut short or merely quoted", () => {
    expect([
      isWhole(`${CAT} | grep usb`, LIST[1]),
      isWhole(CAT, LIST[1], "..."),
      isWhole("One row is", LIST[1]),
    ]).toEqual([false, false, false]);
  });
});
