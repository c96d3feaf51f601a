import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError, replay, verify } from "../../../src/index.js";
import { describeEvent } from "../../../src/model/event-log/describe-event.js";
import { readLog } from "../../../src/model/event-log/read-log.js";
import { example, run } from "../../support/run.js";
import { SEEDED } from "../../support/scenarios.js";

const { log, events, all } = run(example("race.json"), { seed: 5 });
const lines = log.trimEnd().split("\n");
const textOf = (some) => `${some.join("\n")}\n`;
const changed = (seq, change) =>
  textOf(lines.with(seq, JSON.stringify({ ...JSON.parse(lines[seq]), ...change })));

describe("replay", () => {
  test("stops at any event", () => {
    const [{ seq }] = all("list.added");
    expect(replay(log, { at: 0 })).toMatchObject({ seq: 0, states: {} });
    expect([replay(log, { at: seq - 1 }).pending, replay(log, { at: seq }).pending]).toEqual([[], ["card"]]);
    expect(() => replay(log, { at: 9_999 })).toThrow(
      `there is no event 9999: the log ends at event ${events.length}`,
    );
  });

  test("reads a log in pieces of any size, with CRLF, a byte-order mark or blank lines", () => {
    const whole = replay(log);
    expect(replay(log.match(/.{1,7}/gs))).toEqual(whole);
    expect(replay(`\ufeff${log.replaceAll("\n", "\r\n\r\n")}`)).toEqual(whole);
  });

  test("goes up to the last whole event of a log that is cut anywhere, with a warning, and that much verifies", () => {
    for (let length = lines[0].length; length < log.length - 1; length += 37) {
      const cut = log.slice(0, length);
      const whole = cut.split("\n").filter((line, index) => line === lines[index]).length - 1;
      const { warnings, ...state } = replay(cut);
      expect({ ...state, warnings: [] }).toEqual(replay(log, { at: whole }));
      expect([warnings.join().includes("cut off"), verify(cut)]).toEqual([true, undefined]);
    }
  });

  test("takes the zeros that a crash leaves at the end for a cut", () => {
    expect(replay(log.slice(0, 900) + "\0".repeat(4096)).warnings).toEqual([
      expect.stringContaining("is cut off"),
    ]);
  });

  test.each([
    ["a gap", textOf(lines.toSpliced(5, 1)), "line 6: a gap in the log: expected event 5, found event 6"],
    ["a repeat", textOf(lines.toSpliced(5, 0, lines[4])), "line 6: event 4 is out of order"],
    ["a newer version", changed(0, { version: 2 }), "line 1: this log has version 2, newer than the 1"],
    ["an unknown kernel", changed(0, { kernel: "9.9" }), '"kernel" must be 3.18 or 6.12'],
    ["a broken line in the middle", textOf(lines.with(3, "{oops")), "line 4: not valid JSON"],
    [
      "an unknown kind of event",
      changed(2, { type: "device.eaten" }),
      'line 3: unknown kind of event "device.eaten"',
    ],
    ["a field of the wrong type", changed(2, { device: 7 }), 'line 3: device.added has no valid "device"'],
    [
      "a cause in the future",
      changed(2, { cause: 3 }),
      '"cause" must be null or the number of an earlier event',
    ],
    ["a last line that is whole but broken", `${log}{"seq":,}\n`, "not valid JSON"],
    ["a legacy code page", log.replace('"card"', '"c\ufffdrd"'), "line 2: this is neither UTF-8 nor UTF-16"],
    ["no header", textOf(lines.slice(1)), "line 1: not an event log"],
    ["nothing", "\n", "the file is empty"],
  ])("refuses a log with %s", (_, text, message) => {
    expect(() => replay(text)).toThrow(message);
  });

  test("refuses an endless line without keeping it all", () => {
    function* endless() {
      yield `${lines[0]}\n`;
      for (const piece = "x".repeat(1 << 20); ; ) yield piece;
    }
    expect(() => replay(endless())).toThrow("line 2: longer than the limit of 64 MiB");
  });
});

describe("verify", () => {
  test("names the first event that differs, and what the machines did", () => {
    const [{ seq }] = all("probe.returned");
    expect(verify(changed(seq, { result: "EIO" }))).toMatchObject({
      recorded: { seq, result: "EIO" },
      actual: { seq, type: "probe.returned" },
    });
  });

  test("finds a change to the time or the cause of any event", () => {
    for (const { seq, time, cause } of events.slice(1)) {
      expect(verify(changed(seq, { time: time + 1 }))?.recorded.seq).toBe(seq);
      expect(verify(changed(seq, { cause: cause === null ? 1 : null }))?.recorded.seq).toBe(seq);
    }
  });

  test("finds that a log is not of the kernel that its header names", () => {
    expect(verify(changed(0, { kernel: "3.18" }))).toBeDefined();
  });

  test("finds an end that comes twice", () => {
    const again = { ...events.at(-1), seq: events.length + 1 };
    expect(verify(`${log}${JSON.stringify(again)}\n`)).toEqual({ recorded: again, actual: null });
  });

  test("finds a switch to a thread that cannot run", () => {
    const [{ seq }] = all("thread.switched");
    expect(verify(changed(seq, { thread: "nobody" }))).toMatchObject({ recorded: { seq }, actual: null });
  });
});

test("a mutated log is read or refused with an InputError, and nothing else happens", () => {
  const sources = [log, run(example("camera.yaml")).log];
  const junk = fc.constantFrom(
    null,
    -1,
    1e99,
    "",
    "card",
    "worker",
    "OK",
    [],
    {},
    [[]],
    { name: "x", children: 5 },
    true,
  );
  const fieldChanged = fc
    .tuple(fc.constantFrom(...sources), fc.nat(), fc.nat(), junk)
    .map(([text, line, field, value]) => {
      const rows = text.trimEnd().split("\n");
      const entry = JSON.parse(rows[line % rows.length]);
      const keys = [...Object.keys(entry), "device", "devices", "supplier"];
      return textOf(
        rows.with(line % rows.length, JSON.stringify({ ...entry, [keys[field % keys.length]]: value })),
      );
    });
  const spliced = fc
    .tuple(fc.constantFrom(...sources), fc.nat(), fc.nat(300), fc.string({ unit: "binary", maxLength: 5 }))
    .map(
      ([text, at, length, insert]) =>
        text.slice(0, at % text.length) + insert + text.slice((at % text.length) + length),
    );
  let refused = 0;
  fc.assert(
    fc.property(fc.oneof(fieldChanged, spliced), (text) => {
      try {
        replay(text);
        for (const event of readLog(text).events) describeEvent(event);
        verify(text);
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
        refused++;
      }
    }),
    { ...SEEDED, numRuns: 600 },
  );
  expect(refused).toBeGreaterThan(100);
});
