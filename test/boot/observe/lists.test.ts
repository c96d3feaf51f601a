import { describe, expect, it } from "vitest";
import { boardScenario } from "../../../src/boot/simulate/board-scenario.js";
import { runToRest } from "../../../src/boot/simulate/run-to-rest.js";
import { outcomeOf } from "../../../src/model/event-log/outcome.js";
import { at, exampleBoard, importText, probe } from "./import-text.js";
import { printAsKernel } from "./print-as-kernel.js";

async function boot(options) {
  const events = [];
  const failing = new Set([exampleBoard.deviceNamed("1000a000.pwm")]);
  const scenario = boardScenario(exampleBoard, { ...options, failing });
  const state = await runToRest(scenario, options, (event) => events.push(event));
  return { lines: printAsKernel(events), outcome: outcomeOf(state) };
}

const differencesIn = (lines) => importText(lines).lists?.differences;
const { lines } = await boot({ fwDevlink: "off" });
const moves = lines.flatMap((line, index) => (line.endsWith("deferred list") ? index : []));

describe("a simulated boot, printed as a kernel would print it", () => {
  const runs = ["off", "on"].flatMap((fwDevlink) =>
    [undefined, 1, 2, 3].map((seed) => ({ fwDevlink, seed })),
  );

  it.each(runs)("comes back whole, with fw_devlink=$fwDevlink and seed $seed", async (options) => {
    const { lines, outcome } = await boot(options);
    const { end, lists } = importText(lines);
    expect(outcome.pending.length).toBeGreaterThan(0);
    expect(end).toMatchObject({ bound: outcome.bound, pending: outcome.pending, totals: outcome.totals });
    expect(lists).toEqual({
      moves: lines.filter((line) => line.endsWith("deferred list")).length,
      differences: [],
    });
  });

  it("agrees with the coordinator though its start or its end is lost", () => {
    for (let cut = moves[0] + 1; cut < moves.at(-1); cut += 11) {
      expect(differencesIn(lines.slice(0, cut))).toEqual([]);
      expect(differencesIn(lines.slice(cut))).toEqual([]);
    }
  });
});

describe("the coordinator differs from a log", () => {
  it("that lacks any one move", () => {
    expect(moves.length).toBeGreaterThan(50);
    for (const index of moves) expect(differencesIn(lines.toSpliced(index, 1)), lines[index]).not.toEqual([]);
  });

  const start = [
    at(0, 'Kernel command line: initcall_debug dyndbg="file dd.c +p"'),
    probe("1000.a", 517, 1, 1),
    at(1, "platform 1000.a: Added to deferred list"),
    probe("2000.b", 517, 1, 1),
    at(1, "platform 2000.b: Added to deferred list"),
  ];
  const lateInit = at(2, "calling  deferred_probe_initcall+0x0/0xb0 @ 1");
  const move = (device, words) => at(2, `platform ${device}: ${words} deferred list`);

  it.each([
    ["retries out of turn", [lateInit, move("2000.b", "Retrying from")], 7, "would retry 1000.a first"],
    [
      "retries before late-init",
      [move("1000.a", "Retrying from"), lateInit],
      6,
      "has had no trigger since it was listed",
    ],
    ["lists a device twice", [move("1000.a", "Added to")], 6, "has it listed already"],
    ["removes what is not listed", [move("3000.c", "Removed from")], 6, "has it on no list"],
    ["leaves a bound device listed", [probe("1000.a", 0, 2, 2)], 6, "takes it off the list"],
  ])("in which the kernel %s", (_, rest, line, coordinator) => {
    expect(differencesIn([...start, ...rest])).toMatchObject([{ line, coordinator }]);
  });

  it("that has more rounds than its binds and one timeout explain", () => {
    const round = ["1000.a", "2000.b"].flatMap((name) => [
      move(name, "Retrying from"),
      move(name, "Added to"),
    ]);
    const done = at(2, "initcall deferred_probe_initcall+0x0/0xb0 returned 0 after 1 usecs");
    const timedOut = [...start, lateInit, done, ...round, ...round];
    expect(differencesIn(timedOut)).toEqual([]);
    expect(differencesIn([...timedOut, probe("3000.c", 0, 2, 2), ...round])).toEqual([]);
    expect(differencesIn([...timedOut, ...round])).toMatchObject([
      { device: "1000.a", kernel: "retries it" },
    ]);
  });
});
