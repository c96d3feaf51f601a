import { describe, expect, test } from "vitest";
import { run } from "../support/run.js";
import { overlaps, recordings } from "./recordings.js";

const sorted = (links) =>
  links?.toSorted((a, b) => `${a.consumer} ${a.supplier}`.localeCompare(`${b.consumer} ${b.supplier}`));

describe("where probes do not overlap, the run equals the real kernel's", () => {
  test.each(recordings.filter((each) => !overlaps(each)))(
    "$name",
    ({ scenario, expected: { trace: _, ...expected } }) => {
      const actual = run(scenario);
      for (const key of ["awaitedRoot", ...Object.keys(expected)]) {
        if (key === "links") expect(sorted(actual.links)).toEqual(sorted(expected.links));
        else expect(actual[key], key).toEqual(expected[key]);
      }
    },
  );
});

describe("where they overlap, the run ends with the real kernel's bindings and pending devices", () => {
  // Whether a storm starts depends on the schedule. interleavings.test.ts has those.
  test.each(recordings.filter((each) => overlaps(each) && !each.expected.livelock))(
    "$name",
    ({ scenario, expected }) => {
      const { bound, pending } = run(scenario);
      expect(bound).toEqual(expected.bound);
      expect(pending.toSorted()).toEqual(expected.pending.toSorted());
    },
  );
});
