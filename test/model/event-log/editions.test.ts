import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { createDriverCore, replay, snapshotAt, toLog, verify } from "../../../src/index.js";
import { root } from "../../support/cli.js";
import { run, scenarioOf } from "../../support/run.js";

/** The first release wrote these, and they never change. Each would go otherwise under today's rules. */
const fixture = (name) => readFileSync(join(root, "test/fixtures/rules-1", name), "utf8");
const withHeader = (log, fields) =>
  log.replace(/.*/, (line) => JSON.stringify({ ...JSON.parse(line), ...fields }));

function restOfLog(snapshot) {
  let log = "";
  const core = createDriverCore({ snapshot, paused: true });
  core.events$.pipe(toLog()).subscribe((line) => (log += line));
  core.send({ type: "resume" });
  return log;
}

describe("what names no rules keeps to the first edition", () => {
  test.each(["failing-pins", "side-loop", "seeded-3.18", "counterexample-3.18", "snapshot-3.18"])(
    "the log %s",
    (name) => {
      const log = fixture(`${name}.jsonl`);
      expect(verify(log)).toBeUndefined();
      expect(verify(withHeader(log, { rules: 2 }))).toBeDefined();
    },
  );

  const after = (log, seq) =>
    log
      .split("\n")
      .slice(seq + 1)
      .join("\n");

  test("a snapshot, also once it has been persisted again", () => {
    const snapshot = JSON.parse(fixture("snapshot-3.18.json"));
    const rest = after(fixture("snapshot-3.18.jsonl"), snapshot.progress.seq);
    expect(restOfLog(snapshot)).toBe(rest);
    expect(restOfLog(createDriverCore({ snapshot, paused: true }).persist())).toBe(rest);
  });

  test("a snapshot that is taken from such a log", () => {
    expect(snapshotAt(fixture("failing-pins.jsonl"), 3).options.rules).toBe(1);
  });
});

describe("a new log", () => {
  const { log } = run(scenarioOf({ uart: {} }, { deferredProbeTimeout: 3 }));

  test("names its rules and its timeout, and verifies only with that timeout", () => {
    expect(JSON.parse(log.split("\n")[0])).toMatchObject({ rules: 2, deferredProbeTimeout: 3 });
    expect(verify(log)).toBeUndefined();
    expect(verify(withHeader(log, { deferredProbeTimeout: 4 })).recorded.type).toBe("timeout.scheduled");
  });

  test.each([
    [{ rules: 3 }, "made under rules 3, which this release lacks; upgrade reprobe"],
    [{ rules: "new" }, '"rules" must be 1 or 2'],
    [{ deferredProbeTimeout: -1 }, '"deferredProbeTimeout" must be whole seconds or off'],
  ])("is refused with %j", (fields, message) => {
    expect(() => replay(withHeader(log, fields))).toThrow(message);
  });
});

test("a snapshot under later rules is refused", () => {
  const snapshot = { ...createDriverCore().persist(), options: { rules: 3 } };
  expect(() => createDriverCore({ snapshot })).toThrow("made under rules 3");
});
