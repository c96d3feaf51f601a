import { describe, expect, test } from "vitest";
import * as raceProperties from "../../../docs/examples/properties.mjs";
import { check, replay, verify } from "../../../src/index.js";
import { example, scenarioOf, staleLink, steps } from "../../support/run.js";

const chainOf = (length) => {
  const devices = Array.from({ length }, (_, i) => [
    `dev${i}`,
    { compatible: ["link"], needs: i > 0 ? [`dev${i - 1}`] : [] },
  ]);
  return scenarioOf(Object.fromEntries(devices.reverse()), { drivers: { link: { async: true } } });
};

describe.each(["6.12", "3.18"])("the verdicts that the real kernel gave, on %s", (kernel) => {
  test.each([
    ["race.json", undefined, undefined, undefined],
    ["race.json", "trigger-count", "stranded", ["card"]],
    ["livelock.json", undefined, "livelock", ["pmic", "rtc"]],
    ["livelock.json", "trigger-count", undefined, undefined],
    ["storm.json", undefined, "livelock", ["mmc0", "mmc1", "mmc2"]],
    ["storm.json", "trigger-count", undefined, undefined],
  ])("%s without %s: %s", (name, without, kind, devices) => {
    const { ok, complete, violation } = check(example(name), { kernel, without });
    expect([ok, complete, violation?.kind, violation?.devices]).toEqual([
      kind === undefined,
      true,
      kind,
      devices,
    ]);
    if (violation) expect(verify(violation.log)).toBeUndefined();
  });
});

describe("a counterexample", () => {
  test("is told thread by thread, with the look, the bind and the late join in that order", () => {
    const { story } = check(example("race.json"), { without: "trigger-count" }).violation;
    expect(story.slice(-5).map((line) => line.trim().replace(/ +/g, " "))).toEqual([
      "card looks at codec, which is not bound",
      "async:codec codec starts probing with codec and notes trigger count 2",
      "codec is bound to codec",
      "trigger 3 finds the pending list empty",
      "async:card card joins the pending list",
    ]);
  });

  test("replays to the state that it is about", () => {
    const stranded = check(example("race.json"), { without: "trigger-count" }).violation;
    expect(replay(stranded.log)).toMatchObject({
      pending: ["card"],
      bound: { codec: "codec" },
      warnings: [],
    });
    expect(replay(check(example("livelock.json")).violation.log)).toMatchObject({
      livelock: true,
      looping: ["pmic", "rtc"],
    });
  });
});

describe("a storm that lasts only while a thread is starved is no livelock", () => {
  test.each([3, 5])("in a chain of %i under one async driver", (length) => {
    expect(check(chainOf(length))).toMatchObject({ ok: true, complete: true });
  });
});

test("a device that a retry would not bind is not stranded", () => {
  expect(check(scenarioOf({ uart: { needs: ["clock"] }, clock: {} }, { drivers: { uart: {} } })).ok).toBe(
    true,
  );
});

test("a scenario without late-init, or with steps that its kernel ignores, is told so", () => {
  const lines = ["add-driver uart", "add-device uart", "add-driver clock", "add-device clock", "block"];
  const result = check(
    scenarioOf({ uart: { needs: ["clock"] }, clock: {} }, { kernel: "3.18", steps: steps(...lines) }),
  );
  expect(result.violation.story.at(-1)).toContain("no late-init");
  expect(result.ignored).toEqual(["kernel 3.18 has no way to block probing"]);
});

test("a deadlock is a broken invariant", () => {
  const { violation } = check(staleLink());
  expect(violation).toMatchObject({ kind: "invariant", name: "threads do not deadlock", devices: ["clock"] });
});

describe("the user's own properties", () => {
  test("pass where they hold", () => {
    expect(check(example("race.json"), { ...raceProperties }).ok).toBe(true);
  });

  test("are broken by a state in the middle of a run", () => {
    const invariants = { "one at a time": ({ probeCount }) => probeCount < 2 };
    const { violation } = check(example("race.json"), { invariants });
    expect(violation).toMatchObject({ kind: "invariant", name: "one at a time" });
    expect(replay(violation.log).probeCount).toBe(2);
  });

  test("see the PM order", () => {
    const invariants = { "codec first": ({ dpmOrder, atRest }) => !atRest || dpmOrder[0] === "codec" };
    expect(replay(check(example("race.json"), { invariants }).violation.log).dpmOrder).toEqual([
      "card",
      "codec",
    ]);
  });

  test("are reported if they should hold sometimes and never do", () => {
    const result = check(example("race.json"), {
      sometimes: { crowded: ({ probeCount }) => probeCount === 3 },
    });
    expect(result).toMatchObject({ ok: false, violation: { kind: "invariant", name: "crowded" } });
  });

  test("are named if they throw or forget to answer", () => {
    expect(() => check(example("race.json"), { invariants: { odd: (state) => state.no.such } })).toThrow(
      'the property "odd" threw',
    );
    expect(() => check(example("race.json"), { invariants: { mute() {} } })).toThrow(
      '"mute" returned undefined',
    );
  });
});

describe("a search that is cut short is never ok", () => {
  test("by the number of states", () => {
    expect(check(chainOf(4), { maxStates: 50 })).toMatchObject({
      ok: false,
      complete: false,
      violation: null,
    });
  });

  test("by its progress callback", () => {
    const seen = [];
    const result = check(chainOf(5), { onProgress: ({ states }) => seen.push(states) < 3 });
    expect(result).toMatchObject({ ok: false, complete: false, states: seen[2] });
  });
});
