import { existsSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { reprobe, scratchFolder } from "../../support/cli.js";
import { at, example, probe } from "./import-text.js";

const LOG = "docs/examples/initcall-debug.txt";
const DTB = "docs/examples/board.dtb";
const { file } = scratchFolder();

describe("reprobe import", () => {
  it("writes a log that verifies, and replays to the state that it reports", () => {
    const imported = reprobe(["import", LOG, "--dtb", DTB, "--log", file("boot.jsonl"), "--json"]);
    const replayed = reprobe(["replay", file("boot.jsonl"), "--verify", "--json"]);
    const { verified, ...state } = replayed.json();
    expect([imported.status, replayed.status, verified]).toEqual([0, 0, true]);
    expect(imported.json()).toMatchObject({ ...state, release: "6.12.0-acme", boots: 1 });
    expect(Object.keys(state.bound)).toHaveLength(25);
  });

  it("keeps standard output for the log with --log -", () => {
    const { stdout, stderr } = reprobe(["import", "-", "--log", "-"], {
      input: example("initcall-debug.txt"),
    });
    expect(reprobe(["replay", "-", "--verify"], { input: stdout }).status).toBe(0);
    expect(stderr).toContain("wasted: ");
  });

  it("exits 1 when the log ends with a device stuck, and blames no supplier for its silence", () => {
    const input = "platform 1000.a: deferred probe pending: platform: supplier 2000.b not ready";
    const { status, stdout } = reprobe(["import", "-"], { input });
    expect(status).toBe(1);
    expect(stdout).toContain("2000.b is not seen to bind");
    expect(stdout).toContain("Boot with initcall_debug");
  });

  it("exits 1 and gives the line when the kernel's lists differ from the coordinator's", () => {
    const input = [
      at(0, "Kernel command line: dyndbg=+p"),
      at(1, "platform 1000.a: Retrying from deferred list"),
    ];
    const { status, stdout } = reprobe(["import", "-"], { input: input.join("\n") });
    expect(status).toBe(1);
    expect(stdout).toContain("line 2: 1000.a: the kernel retries it; the coordinator has it on no list");
  });

  it("takes the last of several boots, and says so", () => {
    const boot = (device) => [at(0, "Linux version 6.12.0 (a@b)"), probe(device, 0, 1, 2)];
    const done = reprobe(["import", "-", "--json"], { input: [...boot("a"), ...boot("b")].join("\n") });
    expect(done.json().bound).toEqual({ b: null });
    expect(done.stderr).toContain("holds 2 boots; this is about the last, from line 3");
  });

  it("reads a collect bundle, with its deferred list and its tree", () => {
    const input = [
      "@@ reprobe-bundle 1",
      "@@ devices",
      "platform|/platform/leds||/leds|0|",
      "@@ deferred",
      "leds\tleds-gpio: no GPIO",
      "@@ dtb base64",
      ...example("board.dtb")
        .toString("base64")
        .match(/.{1,76}/g),
      "@@ log",
      probe("sound", 517, 1, 2),
      "@@ end",
    ].join("\n");
    const { stdout } = reprobe(["import", "-", "--log", "-"], { input });
    expect(stdout).toContain('"device":"leds","node":"/leds"');
    expect(reprobe(["replay", "-", "--json"], { input: stdout }).json().reasons).toEqual({
      leds: "leds-gpio: no GPIO",
    });
  });

  it("lets no control character reach the terminal", () => {
    const { stdout } = reprobe(["import", "-"], { input: probe("a\u009b2J\u0001", 517, 1, 2) });
    expect(stdout).toContain("a\\u009b2J\\u0001");
  });

  it.each([
    ["prose", "Dear list,\nmy board is broken.\n", "no kernel messages here"],
    ["an empty file", "", "the file is empty"],
    ["an event log", '{"format":"reprobe-log","version":1}\n', "this is an event log already"],
  ])("refuses %s, and writes nothing", (_, content, cause) => {
    const { status, stderr } = reprobe(["import", file("bad.txt", content), "--log", file("never.jsonl")]);
    expect([status, existsSync(file("never.jsonl"))]).toEqual([2, false]);
    expect(stderr).toContain(`bad.txt: ${cause}`);
  });

  it("asks for the log when it is given a tree alone", () => {
    const { status, stderr } = reprobe(["import", file("board.dtb", example("board.dtb"))]);
    expect([status, stderr]).toEqual([2, expect.stringContaining("add the kernel log")]);
  });

  it.each(["dmesg.txt", "board.dtb"])("does not write its log over %s", (name) => {
    const args = [
      file("dmesg.txt", example("initcall-debug.txt")),
      "--dtb",
      file("board.dtb", example("board.dtb")),
    ];
    const before = readFileSync(file(name));
    expect(reprobe(["import", ...args, "--log", file(name)]).status).toBe(2);
    expect(readFileSync(file(name))).toEqual(before);
  });
});
