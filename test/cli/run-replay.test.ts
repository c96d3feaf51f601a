import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { linkSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { bin, reprobe, root, scratchFolder, spawnReprobe } from "../support/cli.js";
import { scenarioOf } from "../support/run.js";

const { file } = scratchFolder();
const RACE = "docs/examples/race.json";
const race = readFileSync(join(root, RACE), "utf8");
const raceLog = reprobe(["run", RACE, "--log", "-"]).stdout;

function longRun(length) {
  const devices = Array.from({ length }, (_, i) => [
    `d${i}`,
    { compatible: ["x"], needs: i + 1 < length ? [`d${i + 1}`] : [] },
  ]);
  return file(
    `chain${length}.json`,
    JSON.stringify(scenarioOf(Object.fromEntries(devices), { drivers: { x: {} } })),
  );
}

describe("run and replay", () => {
  test("print the same JSON, a line for each input", () => {
    const { stdout } = reprobe(["run", RACE, "docs/examples/camera.yaml", "--json"]);
    expect(stdout.trimEnd().split("\n")).toHaveLength(2);
    expect(spawnReprobe(["replay", "-", "--json"], { input: raceLog }).stdout).toBe(
      `${stdout.split("\n")[0]}\n`,
    );
  });

  test.each([
    [[RACE], 0, "nothing is stuck"],
    [[RACE, "--without", "trigger-count"], 1, "card has not been retried since codec bound"],
    [["docs/examples/livelock.json"], 1, "never settles: pmic, rtc"],
  ])("exit as the run ended: %j", (args, status, text) => {
    const log = file("ended.jsonl");
    for (const done of [reprobe(["run", ...args, "--log", log]), reprobe(["replay", log])]) {
      expect(done).toMatchObject({ status, stdout: expect.stringContaining(text), stderr: "" });
    }
    expect(reprobe(["replay", log, "--verify"]).status).toBe(0);
  });

  test("show devices_deferred as the kernel does", () => {
    expect(reprobe(["run", RACE, "--without", "trigger-count", "--deferred"]).stdout).toBe(
      "card\tcard: waiting for codec\n",
    );
  });

  test("a log that diverges exits 1, and names the event", () => {
    const done = reprobe([
      "replay",
      file("forged.jsonl", raceLog.replace('"moved":1', '"moved":2')),
      "--verify",
    ]);
    expect(done).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/diverges at event \d+\n {2}the log: .* moves 2 devices/),
    });
  });

  test.each([
    ["a byte-order mark", (text) => `\ufeff${text}`],
    ["CRLF", (text) => text.replaceAll("\n", "\r\n")],
    ["UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
    ["big-endian UTF-16 without a mark", (text) => Buffer.from(text, "utf16le").swap16()],
    ["gzip", (text) => gzipSync(text)],
  ])("read files saved with %s", (_, save) => {
    const clean = reprobe(["run", RACE, "--json"]).stdout;
    expect(reprobe(["run", file("saved", save(race)), "--json"]).stdout).toBe(clean);
    expect(reprobe(["replay", file("saved", save(raceLog)), "--json"]).stdout).toBe(clean);
  });

  test("never pass a control character from a name to the terminal", () => {
    const name = "\x1b[2Jbell\x07\u009b";
    const scenario = file(
      "control.json",
      JSON.stringify(scenarioOf({ [name]: { needs: ["clock"] }, clock: {} }, { drivers: { [name]: {} } })),
    );
    for (const flags of [[], ["--deferred"], ["--json"], ["--log", "-"]]) {
      const { stdout, stderr } = reprobe(["run", scenario, ...flags]);
      expect(stdout).toContain("bell");
      expect((stdout + stderr).replace(/[\t\n]/g, "")).not.toMatch(/\p{Cc}/u);
    }
  });
});

describe("bad usage or input exits 2 with one clear message", () => {
  test.each([
    [["run", "nowhere.json"], "nowhere.json: no such file or folder"],
    [["run", "docs"], "docs: this is a folder"],
    [["run", RACE, RACE, "--log", file("two.jsonl")], "--log records one run"],
    [["run", RACE, "--fail", "x"], "--fail is for a device tree"],
    [["run", RACE, "--kernel", "5.4"], "3.18, 6.12"],
    [["run", RACE, "--seed", "-1"], "Expected a whole number"],
    [["run", RACE, "--max-events", "10"], "past the limit of 10 events"],
    [["run", file("log.jsonl", raceLog)], "this is an event log"],
    [["run", RACE, "--log", "nowhere/log.jsonl"], "no such file or folder"],
    [["replay", RACE], `${RACE}: line 1: not an event log`],
    [
      ["check", RACE, "--invariants", file("empty.mjs", "export {};")],
      "empty.mjs: expected export const invariants",
    ],
    [["rnu"], "Did you mean run?"],
  ])("%j", (args, message) => {
    const { status, stdout, stderr } = reprobe(args);
    expect([status, stdout]).toEqual([2, ""]);
    expect(stderr).toContain(message);
    expect(stderr).not.toMatch(/^\s+at |fault in reprobe/m);
  });

  test.each(["run", "check"])("%s never replaces its input, under any name", (command) => {
    const input = file(`${command}.json`, race);
    linkSync(input, file(`${command}.link`));
    const done = reprobe([command, input, "--without", "trigger-count", "--log", file(`${command}.link`)]);
    expect([done.status, readFileSync(input, "utf8")]).toEqual([2, race]);
  });
});

describe("a log replays after", () => {
  const expectReplays = (log) => {
    const done = reprobe(["replay", log, "--verify", "--json"]);
    expect(done).toMatchObject({ status: 0, stderr: expect.stringContaining("cut off") });
    expect(done.json().seq).toBeGreaterThan(0);
  };

  test.each(["SIGINT", "SIGKILL"])("%s", async (signal) => {
    const log = file(`${signal}.jsonl`, "");
    const child = spawn(process.execPath, [bin, "run", longRun(1_200), "--log", log], { stdio: "ignore" });
    while (statSync(log).size < 1_000) await sleep(5);
    child.kill(signal);
    expect(await once(child, "exit")).toEqual([null, signal]);
    expectReplays(log);
  });

  // Its log of 240 kB outgrows both a pipe's buffer and the limit on the file.
  const shell = (script) =>
    spawnSync("sh", ["-c", script, "sh", process.execPath, bin, longRun(20), file("cut.jsonl")], {
      encoding: "utf8",
    });

  test("its file has run out of room, which is reported", () => {
    const done = shell('trap "" XFSZ; ulimit -f 100; "$1" "$2" run "$3" --log "$4"');
    expect(done).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/^error: .*cut.jsonl: the file has reached the size limit\n$/),
    });
    expectReplays(file("cut.jsonl"));
  });

  test("its pipe has been closed", () => {
    expect(shell('"$1" "$2" run "$3" --log - | head -c 5000 >"$4"').stderr).not.toContain("error");
    expectReplays(file("cut.jsonl"));
  });

  test("the summary's pipe has been closed, and it is then whole", () => {
    expect(shell('"$1" "$2" run "$3" --log "$4" | true').stderr).toBe("");
    expect(reprobe(["replay", file("cut.jsonl")])).toMatchObject({ status: 0, stderr: "" });
  });
});
