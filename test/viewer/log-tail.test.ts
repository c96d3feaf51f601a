import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { readLog } from "../../src/model/event-log/read-log.js";
import { LogTail } from "../../src/viewer/log-tail.js";
import { MOST_EVENTS, withinLimit } from "../../src/viewer/recording.js";
import { logLines, record, reversedChain } from "./recordings.js";

const lines = logLines(record(reversedChain(3)));

describe("a log that is still being written", () => {
  it.each(["\n", "\r\n", "\n\n"])(
    "gives the events of the whole log wherever it is cut, with %j between lines",
    (end) => {
      const text = lines.join("").replaceAll("\n", end).trimEnd();
      fc.assert(
        fc.property(fc.array(fc.nat(text.length)), (cuts) => {
          const tail = new LogTail();
          const ends = [...cuts.sort((a, b) => a - b), text.length];
          const events = ends.flatMap((to, index) => [...tail.push(text.slice(ends[index - 1] ?? 0, to))]);
          expect([...events, ...tail.end()]).toEqual([...readLog(text).events]);
          expect(tail.warnings).toEqual([]);
        }),
        { numRuns: 30 },
      );
    },
  );

  it("gives an event as soon as its line has ended", () => {
    const tail = new LogTail();
    expect([...tail.push(lines[0] + lines[1].trimEnd())]).toEqual([]);
    expect([...tail.push("\n")]).toMatchObject([{ seq: 1 }]);
  });

  it("refuses a gap, and a line that is no JSON, with the line's number", () => {
    expect(() => [...new LogTail().push(lines[0] + lines[2])]).toThrow("line 2: a gap in the log");
    expect(() => [...new LogTail().push(`${lines[0]}oops\n`)]).toThrow("line 2");
  });

  it("warns when it ends in the middle of a line", () => {
    const tail = new LogTail();
    expect([...tail.push(lines[0] + lines[1] + lines[2].slice(0, 9)), ...tail.end()]).toHaveLength(1);
    expect(tail.warnings).toEqual([expect.stringContaining("cut off")]);
  });
});

describe("the limit on events", () => {
  it("admits the last event within it, and names itself to the first beyond", () => {
    expect(withinLimit({ seq: MOST_EVENTS })).toEqual({ seq: MOST_EVENTS });
    expect(() => withinLimit({ seq: MOST_EVENTS + 1 })).toThrow("limit of 1,000,000 events");
  });
});
