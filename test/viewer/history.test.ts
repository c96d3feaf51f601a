import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { outcomeOf } from "../../src/model/event-log/outcome.js";
import { foldLog } from "../../src/model/event-log/replay.js";
import { changeIndexAt } from "../../src/viewer/model/history.js";
import { lookOf, statePathOf } from "../../src/viewer/model/look.js";
import { Session } from "../../src/viewer/model/session.js";
import { record, recordBoard, reversedChain, scenarioOf } from "./recordings.js";

describe("a log's history", () => {
  it("gives the state that replay gives at any event, in whatever order events are visited", () => {
    const recording = record(reversedChain(30));
    const { history } = new Session(recording);
    expect(history.length).toBeGreaterThan(4000);
    fc.assert(
      fc.property(fc.array(fc.nat(history.length), { minLength: 1, maxLength: 4 }), (seqs) => {
        for (const seq of seqs) {
          const replayed = foldLog({ ...recording, warnings: [] }, seq);
          expect(outcomeOf(history.stateAt(seq))).toEqual(outcomeOf(replayed));
          expect([...history.stateAt(seq).devices.values()].map(({ deferrals }) => deferrals)).toEqual(
            [...replayed.devices.values()].map(({ deferrals }) => deferrals),
          );
        }
      }),
      { numRuns: 25 },
    );
  });

  it("has lanes that agree with the fold for every device at every event", () => {
    const { history } = new Session(recordBoard({ fail: ["pmic@34"] }));
    const differences = [];
    for (let seq = 0; seq <= history.length; seq++) {
      const { devices } = history.stateAt(seq);
      for (const lane of history.lanes.values()) {
        const { look = "absent", path } = lane.changes[changeIndexAt(lane, seq)] ?? {};
        const device = devices.get(lane.name);
        if (look !== lookOf(device) || path !== statePathOf(device)) differences.push([seq, lane.name]);
      }
    }
    expect(differences).toEqual([]);
  });

  it("counts a trigger among the events of the devices that it moves, and of no others", () => {
    const { history } = new Session(record(scenarioOf({ name: "uart", needs: ["clk"] }, { name: "clk" })));
    const typesOf = (name) => history.laneOf(name).events.map((seq) => history.events[seq - 1].type);
    expect(typesOf("uart")).toContain("trigger.fired");
    expect(typesOf("clk")).not.toContain("trigger.fired");
  });

  it("shows a removed device as absent again", () => {
    const steps = [
      { op: "add-device", device: "rtc" },
      { op: "remove-device", device: "rtc" },
    ];
    const { history } = new Session(record({ ...scenarioOf({ name: "rtc" }), steps }));
    expect(history.laneOf("rtc").changes.map(({ look }) => look)).toEqual(["unbound", "absent"]);
  });

  it("gives every event to the thread that it happened on", () => {
    const { history } = new Session(recordBoard());
    const threadAt = (seq) =>
      [...history.threads].filter(([, all]) => all.some(({ from, to }) => from <= seq && seq <= to));
    expect(history.events.map(({ seq }) => threadAt(seq).map(([name]) => name))).toEqual(
      history.events.map(({ thread }) => [thread]),
    );
  });
});
