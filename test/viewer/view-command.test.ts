import { existsSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { Session } from "../../src/viewer/model/session.js";
import { reprobe, scratchFolder, spawnReprobe } from "../support/cli.js";
import { recordingIn } from "./recording-in.js";
import { BOARD, logLines, record, reversedChain } from "./recordings.js";

const { file } = scratchFolder();
const DMESG = "docs/examples/dmesg.txt";
const lines = logLines(record(reversedChain(3)));
const log = file("boot.jsonl", lines.join(""));

async function viewed(args: string[], input?: Buffer) {
  const command = ["view", ...args, "--out", "-"];
  const { status, stdout, stderr } = input ? spawnReprobe(command, { input }) : reprobe(command);
  expect(status, stderr).toBe(0);
  return recordingIn(stdout);
}

describe("view --out", () => {
  it("writes one page that names no other file or address", () => {
    const { status, stdout } = reprobe(["view", BOARD, "--out", file("board.html")]);
    expect([status, stdout]).toEqual([0, expect.stringMatching(/^wrote .*board.html with [\d,]+ events\n$/)]);
    const markup = readFileSync(file("board.html"), "utf8").replace(/<script>.*<\/script>/s, "");
    expect(markup.match(/\b(src|href)="[^"]*"|@import|url\((?!"?#)/g)).toEqual(['href="data:,"']);
  });

  it("shows a tree as run plays it, with the same flags", async () => {
    const flags = ["--fail", "pmic@34", "--kernel", "3.18", "--seed", "7"];
    const recording = await viewed([BOARD, ...flags]);
    expect(logLines(recording).join("")).toBe(reprobe(["run", BOARD, ...flags, "--log", "-"]).stdout);
    expect(recording.source).toBe("board.dtb --fail pmic@34");
  });

  it.each([
    ["JSON", JSON.stringify({ version: 1, devices: [{ name: "rtc" }], drivers: [{ name: "rtc" }] })],
    ["YAML", "# a clock\nversion: 1\ndevices: [{ name: rtc }]\ndrivers: [{ name: rtc }]\n"],
  ])("knows a scenario in %s by its content", async (_, text) => {
    const { events } = await viewed([file("dmesg.log", text)]);
    expect(events).toContainEqual(expect.objectContaining({ type: "device.bound", device: "rtc" }));
  });

  it("opens an event log from standard input, in UTF-16 too", async () => {
    const input = Buffer.from(`\ufeff${lines.join("")}`, "utf16le");
    const parsed = (all) => all.map((line) => JSON.parse(line));
    expect(parsed(logLines(await viewed(["-"], input)))).toEqual(parsed(lines));
  });

  it("opens a log that was cut off, and says so on the page", async () => {
    const { events, notes } = await viewed([file("cut.jsonl", lines.slice(0, 11).join(""))]);
    expect([events.length, notes]).toEqual([10, [expect.stringContaining("cut off")]]);
  });

  it("opens a counterexample at the stranded device", async () => {
    reprobe(["check", "docs/examples/race.json", "--without", "trigger-count", "--log", file("race.jsonl")]);
    const session = new Session(await viewed([file("race.jsonl")]));
    expect(session.history.header.origin).toBe("counterexample");
    expect(session.trouble.roots[0].summary).toBe("card has not been retried since codec bound");
  });

  it("marks the roots that why finds in a kernel log, with a chain from every stuck device", async () => {
    const session = new Session(await viewed([DMESG, "--dtb", BOARD]));
    const [cause] = reprobe(["why", DMESG, "--dtb", BOARD, "--json"]).json().causes;
    expect(session.history.header.origin).toBe("observed");
    expect(cause.blocks.length).toBeGreaterThan(0);
    for (const name of cause.blocks) {
      session.select(name);
      expect(session.wait.root.summary).toBe(cause.summary);
      expect(session.wait.chain.at(-1)).toBe(cause.device);
    }
  });

  it("takes several files of one boot, as why does", async () => {
    const list = file("devices_deferred", "late-comer\tplatform: supplier leds not ready\n");
    const { diagnosis } = await viewed([DMESG, list]);
    expect(diagnosis.stuck).toContain("late-comer");
    expect(diagnosis).toEqual(reprobe(["why", DMESG, list, "--json"]).json());
  });

  it("finds a kernel's lines after a long preamble", async () => {
    const text = "U-Boot is counting down\n".repeat(4000) + readFileSync(DMESG, "utf8");
    expect((await viewed([file("serial.txt", text)])).header.origin).toBe("observed");
  });
});

describe("view, given bad input", () => {
  it.each([
    ["a missing file", ["nowhere.jsonl"], "nowhere.jsonl: no such file"],
    ["an empty file", [file("empty", "")], "the file is empty"],
    ["a file of no known kind", [file("notes", "hello\n")], "no kernel messages here"],
    ["a mistake in a scenario", [file("typo", "version: 1\ndevices: [{ nmae: a }]\ndrivers: []")], "line 2"],
    ["a gap in a log", [file("gap", lines.toSpliced(3, 1).join(""))], "line 4: a gap in the log"],
    ["an unknown node", [BOARD, "--fail", "pmic@35"], "pmic@35"],
    [
      "a simulation's flag with a log",
      [log, "--fw-devlink", "off"],
      "--fw-devlink does not apply to an event log",
    ],
    [
      "a simulation's flag with a kernel log",
      [DMESG, "--fail", "x"],
      "--fail does not apply to a kernel log",
    ],
    ["--dtb with a tree", [BOARD, "--dtb", BOARD], "--dtb does not apply to a scenario or a device tree"],
    ["a flag with no file for it", ["--dtb", BOARD], "--dtb needs a file to view"],
    ["--follow with --out", [log, "--follow"], "cannot be used with"],
  ])("refuses %s, and writes nothing", (_, args, message) => {
    const { status, stderr } = reprobe(["view", ...args, "--out", file("never.html")]);
    expect(stderr).toContain(message);
    expect([status, existsSync(file("never.html"))]).toEqual([2, false]);
  });

  it("never replaces an input with the page", () => {
    const tree = file("tree.dtb", readFileSync(BOARD));
    for (const args of [
      [log, "--out", log],
      [DMESG, "--dtb", tree, "--out", tree],
    ])
      expect(reprobe(["view", ...args]).stderr).toContain("this is one of the inputs");
    expect([readFileSync(log, "utf8"), readFileSync(tree)]).toEqual([lines.join(""), readFileSync(BOARD)]);
  });
});
