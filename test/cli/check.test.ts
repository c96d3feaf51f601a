import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { reprobe, scratchFolder } from "../support/cli.js";

const { file } = scratchFolder();
const RACE = "docs/examples/race.json";

test("check exits 0 and writes no log when all is well", () => {
  const done = reprobe(["check", RACE, "--json", "--log", file("none.jsonl")]);
  expect([done.status, done.json()]).toMatchObject([0, { ok: true, complete: true, violation: null }]);
  expect(existsSync(file("none.jsonl"))).toBe(false);
});

test("check exits 1 with a counterexample that replays", () => {
  const done = reprobe(["check", RACE, "--without", "trigger-count", "--json", "--log", file("found.jsonl")]);
  expect([done.status, done.json().violation]).toMatchObject([1, { kind: "stranded", devices: ["card"] }]);
  expect(reprobe(["replay", file("found.jsonl"), "--verify", "--json"]).json()).toMatchObject({
    verified: true,
    pending: ["card"],
  });
});

test("check exits 3 and does not say ok when it is cut short", () => {
  const { status, stdout } = reprobe(["check", RACE, "--max-states", "5"]);
  expect([status, stdout]).toEqual([
    3,
    expect.stringMatching(/cut short after \d+ states, so nothing is proved; raise --max-states/),
  ]);
  expect(stdout).not.toContain("ok");
});

test("check shows its progress on a long search, apart from the result", () => {
  const devices = Array.from({ length: 12 }, (_, i) => ({
    name: `d${i}`,
    compatible: ["x"],
    needs: i > 0 ? [`d${i - 1}`] : [],
  }));
  const scenario = file("wide.json", JSON.stringify({ devices, drivers: [{ name: "x", async: true }] }));
  const done = reprobe(["check", scenario, "--max-seconds", "2", "--json"]);
  expect([done.status, done.json().complete, done.stderr]).toEqual([
    3,
    false,
    expect.stringMatching(/wide.json: [\d,]+ states/),
  ]);
});

test("check takes invariants from a module", () => {
  const module = file(
    "own.mjs",
    'export const invariants = { "never deferred": ({ pending }) => pending.length === 0 };',
  );
  expect(reprobe(["check", RACE, "--invariants", module])).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('"never deferred" is broken'),
  });
});

test("check takes the timeout from its flag", () => {
  const log = file("timeout.jsonl");
  reprobe(["check", RACE, "--without", "trigger-count", "--deferred-probe-timeout", "off", "--log", log]);
  expect(reprobe(["replay", log]).stdout).toContain("deferred_probe_timeout=off");
});
