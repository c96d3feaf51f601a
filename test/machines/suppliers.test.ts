import { describe, expect, test } from "vitest";
import { check } from "../../src/index.js";
import { run, scenarioOf, steps } from "../support/run.js";

const play = (devices, lines, rest = {}) => run(scenarioOf(devices, { steps: steps(...lines), ...rest }));
const both = ["late-init", "add-device clock", "add-device uart"];

describe("best effort", () => {
  const linked = { firmwareLinks: [{ supplier: "clock" }] };

  test("probes the console without a supplier that has no driver, and drops the link", () => {
    const { bound, links, all } = play({ uart: { ...linked, bestEffort: true }, clock: {} }, [
      ...both,
      "add-driver uart",
    ]);
    expect([bound, links]).toEqual([{ uart: "uart" }, []]);
    expect(all("probe.best-effort")).toMatchObject([{ waitsFor: "clock" }]);
  });

  test("still waits for a supplier that a driver has matched", () => {
    const devices = { uart: { ...linked, bestEffort: true }, clock: { returns: "EIO" } };
    expect(play(devices, [...both, "add-driver clock", "add-driver uart"]).pending).toEqual(["uart"]);
  });

  test("takes a failed probe for a deferral", () => {
    const devices = { uart: { ...linked, bestEffort: true, returns: "EIO" }, clock: {} };
    expect(play(devices, [...both, "add-driver uart"])).toMatchObject({
      results: ["uart EIO"],
      pending: ["uart"],
      totals: { deferrals: 1 },
    });
  });

  test.each([
    ["is given to every device by a step", ["add-driver uart", "best-effort"], ["uart"]],
    ["ends with that step", ["best-effort", "add-driver uart"], []],
    [
      "is left out if the network is up",
      ["add-device net", "add-driver net", "add-driver uart", "best-effort net"],
      ["net"],
    ],
  ])("%s", (_, lines, bound) => {
    expect(Object.keys(play({ uart: linked, clock: {}, net: {} }, [...both, ...lines]).bound)).toEqual(bound);
  });
});

describe("a match that defers", () => {
  const devices = { uart: { matchNeeds: ["clock"] }, clock: {}, other: {} };

  test("lists the device for any driver on its bus, without a probe", () => {
    expect(play(devices, [...both, "add-driver other"])).toMatchObject({
      pending: ["uart"],
      totals: { attempts: 0 },
    });
  });

  test("does not list it for a driver on another bus", () => {
    const rest = { buses: [{ name: "i2c" }], drivers: { other: { bus: "i2c" } } };
    expect(play(devices, [...both, "add-driver other"], rest).pending).toEqual([]);
  });

  test("is over for good once the id has been read", () => {
    const lines = [...both, "add-driver clock", "unbind clock", "add-driver uart"];
    expect(play(devices, lines).bound).toEqual({ uart: "uart" });
  });

  test("can miss its supplier's trigger, since it notes no trigger count", () => {
    const lines = steps(
      "late-init",
      "add-driver uart",
      "add-driver clock",
      "add-device clock & @other",
      "add-device uart",
    );
    expect(check(scenarioOf(devices, { steps: lines })).violation).toMatchObject({
      kind: "stranded",
      devices: ["uart"],
    });
  });
});

describe("a link that a probe adds", () => {
  const linking = (flags) => ({ uart: { probeLinks: [{ supplier: "clock", ...flags }] }, clock: {} });
  const up = [...both, "add-driver clock", "add-driver uart"];

  test("holds the next attempt back while its supplier is not bound", () => {
    const { results, all } = play(linking(), [...both, "add-driver uart", "unblock", "add-driver clock"]);
    expect(results).toEqual(["uart EPROBE_DEFER", "clock OK", "uart OK"]);
    expect(all("probe.held")).toHaveLength(1);
  });

  test("unbinds the consumer before its supplier", () => {
    expect(play(linking(), [...up, "unbind clock"]).removes).toEqual(["uart", "clock"]);
  });

  test.each([
    [undefined, "clock", 1],
    ["consumer", "uart", 0],
    ["supplier", "uart", 1],
    ["supplier", "clock", 0],
  ])("with autoremove %s, unbinding %s leaves %i", (autoremove, device, left) => {
    expect(play(linking({ autoremove }), [...up, `unbind ${device}`]).links).toHaveLength(left);
  });

  test("is only a need in 3.18", () => {
    expect(
      play(linking(), [...both, "add-driver uart", "add-driver clock"], { kernel: "3.18" }),
    ).toMatchObject({
      results: ["uart EPROBE_DEFER", "clock OK", "uart OK"],
      links: [],
    });
  });
});

describe("a driver that comes while a device's parent is probing", () => {
  const devices = { hub: { children: ["port"], childrenFirst: true, probeMs: 100 }, port: { bus: "usb" } };
  const lines = ["add-driver hub", "add-device hub & @other", "wait 10 &", "add-driver port"];

  test.each([
    ["3.18", false, 100],
    ["6.12", false, 10],
    ["6.12", true, 100],
  ])(
    "on %s, where the bus asks for the parent's lock (%s), binds it at %i ms",
    (kernel, parentLock, time) => {
      const rest = {
        kernel,
        buses: [{ name: "usb", parentLock }],
        drivers: { hub: {}, port: { bus: "usb" } },
      };
      expect(
        play(devices, lines, rest)
          .all("device.bound")
          .find(({ device }) => device === "port").time,
      ).toBe(time);
    },
  );
});
