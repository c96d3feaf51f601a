import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { diagnose, importBoot } from "../../src/boot.js";
import { check } from "../../src/model/check/check.js";
import { logHeader } from "../../src/model/event-log/header.js";
import { readLog } from "../../src/model/event-log/read-log.js";
import { parseScenario } from "../../src/model/scenario/parse-scenario.js";
import { timeInWords } from "../../src/viewer/model/axis.js";
import { differencesBetween } from "../../src/viewer/model/changes.js";
import { Session } from "../../src/viewer/model/session.js";
import { verdictOn } from "../../src/viewer/model/verdict.js";
import { observedRecording } from "../../src/viewer/recording.js";
import { root } from "../support/cli.js";
import { record, scenarioOf } from "./recordings.js";

const observed = (...facts) =>
  new Session({
    source: "test",
    header: logHeader({}, "observed"),
    notes: [],
    events: facts.map((fact, index) => ({ seq: index + 1, time: 0, thread: "kernel", cause: null, ...fact })),
  });

describe("the time axis", () => {
  const timed = () =>
    observed(
      ...[1000, 1000, 3000, 2999, 21_000].map((time, index) => ({
        type: "device.added",
        device: `d${index}`,
        time,
      })),
    );

  it("puts events where their stamps say, and never before the one in front", () => {
    const session = timed();
    session.useAxis("time");
    expect([1, 2, 3, 4, 5].map((seq) => session.axis.placeOf(seq + 0.5))).toEqual([
      1000, 1000, 3000, 3000, 21_000,
    ]);
    expect(Math.floor(session.axis.seqAt(10_000))).toBe(4);
    expect(session.span.to).toBeGreaterThan(21_000);
  });

  it("zooms far enough to part two lines of a log, and keeps the chosen event in view", () => {
    const session = timed();
    session.useAxis("time");
    session.zoomBy(1e5);
    session.seek(3);
    expect(session.span.to - session.span.from).toBeLessThan(1);
    expect([session.span.from <= 3000, session.span.to >= 3000]).toEqual([true, true]);
  });

  it("is not offered where no time passes", () => {
    const session = new Session(record(scenarioOf({ name: "a" })));
    session.useAxis("time");
    expect(session.axis.kind).toBe("event");
  });

  it("writes a kernel's time in seconds, and as finely as is asked", () => {
    expect([timeInWords(1234.5678, true), timeInWords(5000, true, 1000), timeInWords(12.5, false)]).toEqual([
      "1.234568 s",
      "5 s",
      "12.5 ms",
    ]);
  });
});

describe("a real kernel's pending list", () => {
  const listed = (device) =>
    ["device.added", "list.added", "timeout.pending"].map((type) => ({ type, device }));
  const session = observed(
    { type: "device.added", device: "other" },
    { type: "retries.enabled" },
    ...["a", "b", "c"].flatMap(listed),
  );

  it("leaves its devices unknown until it is printed", () => {
    session.seek(2);
    expect(["a", "b", "c", "other"].map((name) => session.lookOf(name))).toEqual([
      "unknown",
      "unknown",
      "unknown",
      "unknown",
    ]);
  });

  it("is one step, and no ramp", () => {
    session.seek(3);
    expect(["a", "b", "c"].map((name) => session.lookOf(name))).toEqual(Array(3).fill("deferred-pending"));
    expect(new Set(session.history.listed)).toEqual(new Set([0, 3]));
  });
});

it("a boot that never gets its root device says so first", () => {
  const steps = [
    { op: "add-device", device: "mmc" },
    { op: "late-init" },
    { op: "wait-for-root", device: "mmc" },
  ];
  const { history } = new Session(record({ ...scenarioOf({ name: "mmc", driverless: true }), steps }));
  expect(verdictOn(history.end, history.header, 0, true).headline).toBe(
    "The boot waits for its root device, mmc",
  );
  expect(history.milestones.map(({ label }) => label)).toContain("rootwait");
});

describe("a real boot", () => {
  const viewed = (files) => new Session(observedRecording("log", importBoot(files), diagnose(files)));

  it("that leaves a deferral open is no all-clear, and no finding", () => {
    const logs = ["[    1.000000] acme-panel panel: error -EPROBE_DEFER: no backlight\n"];
    const { history, trouble, isFinal } = viewed({ logs });
    expect(verdictOn(history.end, history.header, trouble.stuck.size, isFinal)).toEqual({
      tone: "open",
      headline: "The log shows nothing stuck, but 1 device is uncertain",
    });
    expect(trouble.roots.map(({ name }) => name)).toEqual(["panel"]);
  });

  it("has the fix beside its root", () => {
    const [log, tree] = ["router.txt", "router.dtb"].map((name) =>
      readFileSync(join(root, "docs/examples", name)),
    );
    expect(viewed({ logs: [log], tree }).trouble.roots[0].fix).toEqual([
      "CONFIG_GPIO_PCA953X",
      "gpio_pca953x",
    ]);
  });
});

describe("a counterexample opens", () => {
  async function opened(name, options) {
    const scenario = parseScenario(readFileSync(join(root, "docs/examples", name), "utf8"));
    const { header, events } = readLog([(await check(scenario, options)).violation.log]);
    return new Session({ source: name, header, events: [...events], notes: [] });
  }

  it("where a stranded device joins the list, too late for its trigger", async () => {
    const session = await opened("race.json", { without: "trigger-count" });
    expect(session.event).toMatchObject({ type: "list.added", device: "card" });
    expect(session.misstep.words).toContain("codec");
    expect(session.selected.name).toBe("card");
  });

  it("where a livelock goes round again", async () => {
    expect((await opened("livelock.json", {})).event).toMatchObject({
      type: "trigger.repeated",
      device: "pmic",
    });
  });
});

describe("what an event changed", () => {
  const { history } = new Session(record(scenarioOf({ name: "uart", needs: ["clock"] }, { name: "clock" })));
  const changedBy = (wanted) => {
    const { seq } = history.events.find(wanted);
    return differencesBetween(history.stateAt(seq - 1).clone(), history.stateAt(seq));
  };

  it("has both lists, the device and the count for a trigger", () => {
    expect(changedBy(({ type, moved }) => type === "trigger.fired" && moved > 0)).toEqual([
      { what: "pending list", before: "uart", after: "empty" },
      { what: "active list", before: "empty", after: "uart" },
      { what: "uart: state", before: "deferred-pending", after: "deferred-active" },
      { what: "trigger count", before: "0", after: "1" },
    ]);
  });

  it("is nothing for an event that only tells of a step", () => {
    expect(changedBy(({ type }) => type === "worker.started")).toEqual([]);
  });
});
