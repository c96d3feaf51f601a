import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { createDriverCore, replay, snapshotAt, toLog, verify } from "../../../src/index.js";
import { root } from "../../support/cli.js";
import { example, run, scenarioOf } from "../../support/run.js";
import { anyOptions, anyScenario, SEEDED } from "../../support/scenarios.js";
import { addBoth, logOf } from "./hosts.js";

const fixture = (name) => readFileSync(join(root, "test/fixtures/v1", name), "utf8");

/** A core forked at `seq`, and its whole log so far. */
function forkOf(log, seq, options) {
  const lines = seq === 0 ? [] : log.split(/(?<=\n)/).slice(0, seq + 1);
  const core = createDriverCore({ snapshot: JSON.parse(JSON.stringify(snapshotAt(log, seq))), ...options });
  core.events$.pipe(toLog()).subscribe((line) => lines.push(line));
  return { core, log: () => lines.join("") };
}

async function expectToCarryOn(log, seq, inputs) {
  const fork = forkOf(log, seq);
  const { bound, pending, active, dpmOrder, probeCount, triggerCount } = replay(log, { at: seq });
  expect(fork.core.state).toMatchObject({ bound, pending, active, dpmOrder, probeCount, triggerCount });
  for (const input of inputs) fork.core.send(input);
  await fork.core.waitForDeviceProbe().catch(() => {});
  expect(verify(fork.log()), `forked at ${seq}`).toBeUndefined();
  expect(fork.core.state.bound).toEqual(replay(fork.log()).bound);
}

test("a fork at each event of a log has that event's state, and a log that verifies", async () => {
  const { log, seq: last } = run(example("race.json"));
  for (let seq = 0; seq <= last; seq++) await expectToCarryOn(log, seq, seq % 2 ? [] : addBoth("extra"));
});

test("so has one of any scenario, on any schedule", async () => {
  await fc.assert(
    fc.asyncProperty(anyScenario(), anyOptions, fc.nat(), async (scenario, options, at) => {
      const { log, seq } = run(scenario, options);
      await expectToCarryOn(log, at % Math.min(seq + 1, 400), addBoth("extra"));
    }),
    { ...SEEDED, numRuns: 12 },
  );
});

test("and one of a log of version 1", async () => {
  const log = fixture("log.jsonl");
  for (let seq = 1; seq <= replay(log).seq; seq += 37) await expectToCarryOn(log, seq, addBoth("extra"));
});

test("a fork takes its first input before it runs on", () => {
  const { log, all } = run(
    scenarioOf(
      { uart: { needs: ["clock"] }, clock: {} },
      {
        drivers: { uart: {} },
        steps: [
          { op: "add-device", device: "uart" },
          { op: "add-device", device: "clock" },
          { op: "add-driver", driver: "uart" },
          { op: "late-init" },
        ],
      },
    ),
  );
  const fork = forkOf(log, all("late-init")[0].seq);
  fork.core.addDriver({ name: "clock" });
  expect(fork.core.state.bound).toEqual({ uart: "uart", clock: "clock" });
  expect(fork.log().match(/run\.settled/g)).toHaveLength(1);
});

test("a fork has no input that comes after its event, even at the switch that leads to one", async () => {
  const core = createDriverCore();
  const events = [];
  core.events$.subscribe((event) => events.push(event));
  core.lateInit();
  for (const input of [...addBoth("uart"), ...addBoth("spi")]) core.send(input);
  const log = logOf(events);
  const cuts = events.filter(
    ({ type, seq }) => type === "thread.switched" && events[seq].type.startsWith("add-"),
  );
  expect(cuts).not.toEqual([]);
  for (const { seq } of cuts) {
    for (const inputs of [[], addBoth("extra")]) await expectToCarryOn(log, seq, inputs);
    const fork = forkOf(log, seq);
    await fork.core.waitForDeviceProbe();
    expect(
      fork
        .log()
        .split("\n")
        .slice(seq + 1)
        .join(),
    ).not.toContain('"type":"add-');
  }
});

test("a paused fork can be persisted again", async () => {
  const { log, all } = run(example("race.json"));
  const { seq } = all("worker.retrying")[0];
  const { core } = forkOf(log, seq, { paused: true });
  core.send({ type: "pause" });
  const again = createDriverCore({ snapshot: core.persist() });
  const seqs = [];
  again.events$.subscribe((event) => seqs.push(event.seq));
  await again.waitForDeviceProbe();
  expect(seqs[0]).toBe(seq + 1);
});

test("what cannot be forked is refused, with the reason", () => {
  const { log, seq, all } = run(example("race.json"));
  expect(() => snapshotAt(log, seq + 1)).toThrow(
    `there is no event ${seq + 1}: the log ends at event ${seq}`,
  );
  for (const bad of [-1, 1.5, "3", undefined])
    expect(() => snapshotAt(log, bad)).toThrow("seq: expected a whole number");
  expect(() => snapshotAt(fixture("observed.jsonl"), 1)).toThrow("an observed log");
  expect(() => snapshotAt(log.replace('"result":"OK"', '"result":"EIO"'), seq)).toThrow(
    `event ${all("probe.returned").find(({ result }) => result === "OK").seq}: the machines do not repeat`,
  );
});
