import { describe, expect, it } from "vitest";
import { at, exampleBoard, importText, probe } from "./import-text.js";

const BOUND = ["probe.started", "probe.returned", "device.bound", "probe.ended"];
const HELD = ["probe.started", "probe.held", "list.added", "probe.ended", "device.observed"];
const banner = (release, commandLine = "") => [
  at(0, `Linux version ${release} (a@b)`),
  at(0, `Kernel command line: console=ttyS0 ${commandLine}`),
];

describe("a line of initcall_debug", () => {
  it("proves an end at its stamp and a start its duration earlier, and names no driver or count", () => {
    const { events } = importText([probe("1000.uart", 0, 7, 10)]);
    const stamp = { thread: "kernel", device: "1000.uart", line: 1 };
    expect(events).toEqual([
      { ...stamp, seq: 1, time: 7, cause: null, type: "device.added" },
      { ...stamp, seq: 2, time: 7, cause: null, type: "probe.started" },
      { ...stamp, seq: 3, time: 10, cause: 2, type: "probe.returned", result: "OK" },
      { ...stamp, seq: 4, time: 10, cause: 3, type: "device.bound" },
      { ...stamp, seq: 5, time: 10, cause: 4, type: "probe.ended" },
    ]);
  });

  it.each([
    [-517, HELD, "deferred-pending"],
    [
      517,
      ["probe.started", "probe.returned", "list.added", "probe.ended", "device.observed"],
      "deferred-pending",
    ],
    [19, ["probe.started", "probe.returned", "probe.rejected", "probe.ended"], "unbound"],
    [5, ["probe.started", "probe.returned", "probe.failed", "probe.ended"], "unbound"],
    [-22, ["probe.started", "pins.failed", "probe.failed", "probe.ended"], "unbound"],
  ])(
    "with the result %d tells whether the driver ran, and where the device is left",
    (code, story, state) => {
      const imported = importText([probe("a", code, 1, 2)]);
      expect(imported.story("a")).toEqual(["device.added", ...story]);
      expect(imported.end.states).toEqual({ a: state });
    },
  );

  it("puts nested and overlapping probes in the order in which they began", () => {
    const { events } = importText([
      probe("child", 0, 3, 4),
      probe("parent", 0, 1, 5),
      probe("async", 0, 2, 6),
    ]);
    const edges = events.filter(({ type }) => type === "probe.started" || type === "probe.ended");
    expect(edges.map(({ device, time }) => `${device}@${time}`).join(" ")).toBe(
      "parent@1 async@2 child@3 child@4 parent@5 async@6",
    );
  });

  it("does not start an attempt before the device's last one ended, however coarse the clock", () => {
    const { ofType } = importText([probe("a", 517, 1, 5), probe("a", 0, 2, 6)]);
    expect(ofType("probe.started").map(({ time }) => time)).toEqual([1, 5]);
  });

  it("takes the driver from a message within the probe, and from no earlier one", () => {
    const { end } = importText([
      at(1, "old-driver 2000.spi: hello"),
      at(3, "acme-uart 1000.uart: hello"),
      probe("1000.uart", 0, 2, 4),
      probe("2000.spi", 0, 5, 6),
    ]);
    expect(end.bound).toEqual({ "1000.uart": "acme-uart", "2000.spi": null });
  });

  it("is the same attempt as the failure line before it", () => {
    const { end } = importText([
      at(2, "drv 1000.a: probe with driver drv failed with error -5"),
      probe("1000.a", 5, 1, 2),
    ]);
    expect(end.probes).toEqual([{ device: "1000.a", driver: "drv", result: "EIO" }]);
  });

  it("is left out with a warning where an old kernel's 0 could mean two things", () => {
    const { end, warnings } = importText([...banner("5.10.0"), probe("a", 0, 1, 2), probe("b", 1, 3, 4)]);
    expect(end.states).toEqual({ a: "unbound", b: "bound" });
    expect(end.totals.attempts).toBe(1);
    expect(warnings).toEqual([expect.stringMatching(/left out 1 attempt, the first on line 3: before 5.14/)]);
  });

  it("is left out with a warning where the result is no errno", () => {
    expect(importText([probe("a", 9999, 1, 2)]).warnings).toEqual([expect.stringContaining("no errno")]);
  });

  it("proves that a bound device was unbound, if it is probed again", () => {
    const { story } = importText([probe("a", 0, 1, 2), probe("a", 0, 3, 4)]);
    expect(story("a")).toEqual(["device.added", ...BOUND, "device.unbound", ...BOUND]);
  });
});

describe("without dynamic debug, a deferred device", () => {
  it("leaves the list when it binds or a retry fails", () => {
    const lines = [probe("a", 517, 1, 2), probe("b", -517, 3, 4), probe("a", 0, 5, 6), probe("b", 19, 7, 8)];
    expect(importText(lines).end.pending).toEqual([]);
  });

  it("stays listed when the next driver turns it down", () => {
    expect(importText([probe("a", 517, 1, 2), probe("a", 19, 3, 4)]).end.pending).toEqual(["a"]);
  });

  it("has left the list if an old kernel's worker goes round without it", () => {
    const defer = (ms, device) => at(ms, `platform ${device}: Driver drv requests probe deferral`);
    const lines = [defer(1, "1000.a"), defer(2, "2000.b"), defer(3, "2000.b")];
    expect(importText(lines.slice(0, 2)).end.pending).toEqual(["1000.a", "2000.b"]);
    expect(importText(lines).end.states).toEqual({ "1000.a": "unbound", "2000.b": "deferred-pending" });
  });

  it("has left the list if the timeout does not name it, unless the log is an excerpt", () => {
    const lines = [probe("a", 517, 1, 2), at(9, "platform 2000.b: deferred probe pending: (reason unknown)")];
    expect(importText([...banner("6.12.0"), ...Array(60).fill(at(0, "more")), ...lines]).end.pending).toEqual(
      ["2000.b"],
    );
    expect(importText(lines).end.pending).toEqual(["a", "2000.b"]);
  });

  it.each(["above", "below"])("is as devices_deferred has it, pasted %s the log", (place) => {
    const log = [probe("1000.a", 517, 1, 2), probe("2000.b", 517, 3, 4)];
    const list = ["# cat /sys/kernel/debug/devices_deferred", "2000.b\tdrv: no clock"];
    const { end } = importText(place === "above" ? [...list, "# dmesg", ...log] : [...log, ...list]);
    expect(end.reasons).toEqual({ "2000.b": "drv: no clock" });
  });
});

describe("with dynamic debug", () => {
  const probing = (ms) =>
    at(ms, "platform 1000.a: bus: 'platform': really_probe: probing driver drv with device");
  const move = (ms, words) => at(ms, `platform 1000.a: ${words} deferred list`);

  it("the lists move as printed, and no trigger is made up", () => {
    const { events, end } = importText([
      probing(1),
      at(2, "drv 1000.a: Driver drv requests probe deferral"),
      move(3, "Added to"),
      move(4, "Retrying from"),
      probing(5),
      at(6, "drv 1000.a: bus: 'platform': really_probe: bound device to driver drv"),
    ]);
    expect(events.map(({ type, line }) => `${line} ${type}`)).toEqual([
      "1 device.added",
      "1 probe.started",
      "2 probe.returned",
      "3 list.added",
      "3 probe.ended",
      "4 worker.retrying",
      "5 probe.started",
      "6 probe.returned",
      "6 device.bound",
      "6 probe.ended",
    ]);
    expect(end).toMatchObject({ bound: { "1000.a": "drv" }, triggerCount: 0, totals: { retries: 1 } });
  });

  it("a probe that never returns is still probing at the end", () => {
    expect(importText([probing(1)]).end.states).toEqual({ "1000.a": "probing" });
  });
});

describe("at the default level", () => {
  it("a pending line proves the timeout, the list and the supplier, but no attempt", () => {
    const { events } = importText([
      "platform 1000.a: deferred probe pending: platform: supplier 2000.b not ready",
    ]);
    expect(events).toMatchObject([
      { type: "timeout.expired" },
      { type: "device.added", device: "1000.a" },
      { type: "device.added", device: "2000.b" },
      { type: "list.added", device: "1000.a" },
      { type: "timeout.pending", device: "1000.a", waitsFor: "2000.b" },
      { type: "device.observed", device: "1000.a", state: "stuck" },
    ]);
  });

  it("a pending sync_state proves that its device is bound", () => {
    const lines = ["2000.b", "3000.c"].map((name) =>
      at(1, `clk 1000.a: sync_state() pending due to ${name}`),
    );
    const { end } = importText(lines);
    expect(end).toMatchObject({ bound: { "1000.a": null }, probes: [], totals: { attempts: 1 } });
  });

  it("a driver's chatter proves nothing", () => {
    expect(importText([at(1, "acme-uart 1000.uart: ready")]).events).toEqual([]);
  });
});

describe("a tree", () => {
  it("adds nodes, parents and suppliers, and no device that the log does not name", () => {
    const { ofType } = importText(
      [probe("1000c000.gpio", 0, 1, 2), probe("0-0034", 0, 4, 5), probe("10009000.i2c", 0, 3, 6)],
      exampleBoard,
    );
    expect(ofType("device.added").map(({ device }) => device)).toEqual([
      "1000c000.gpio",
      "10009000.i2c",
      "0-0034",
    ]);
    expect(ofType("device.added")[2]).toMatchObject({
      node: "/soc/i2c@9000/pmic@34",
      parent: "10009000.i2c",
      suppliers: ["1000c000.gpio"],
    });
  });

  it("leads from an awaited regulator to the device that owns it", () => {
    const { ofType } = importText(
      [
        "pm800 0-0034: probe with driver pm800 failed with error -5",
        "platform panel: deferred probe pending: platform: wait for supplier /soc/i2c@9000/pmic@34/regulators/ldo1",
      ],
      exampleBoard,
    );
    expect(ofType("timeout.pending")).toMatchObject([{ device: "panel", waitsFor: "0-0034" }]);
  });
});

describe("the header", () => {
  it.each([
    ["3.18.140", "", "3.18", "off"],
    ["5.10.0", "", "6.12", "off"],
    ["6.1.0", "", "6.12", "on"],
    ["6.12.3", "fw_devlink=permissive", "6.12", "permissive"],
  ])("of %s %s has the nearest profile", (release, commandLine, kernel, fwDevlink) => {
    const { header } = importText(banner(release, commandLine));
    expect(header).toMatchObject({ origin: "observed", release, kernel, fwDevlink });
  });
});
