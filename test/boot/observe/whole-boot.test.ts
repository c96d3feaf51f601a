import { describe, expect, it } from "vitest";
import { BootLog } from "../../../src/boot/observe/boot-log.js";
import { importBoot } from "../../../src/boot/observe/import-boot.js";
import { readBoot } from "../../../src/boot/observe/read-boot.js";
import { measurementsText } from "../../../src/boot/observe/report.js";
import { boardOf } from "../../support/dtb.js";
import { at, logOf, probe } from "./import-text.js";
import { CLEAR, defers, INIT, pending, read, start, timed, verdicts } from "./read-text.js";

const readFiles = (...files) => readBoot({ logs: files.map((lines, i) => logOf(lines, `file ${i}`)) });

describe("what is printed twice happened once", () => {
  const log = timed(defers("1000.usb"), "acme 1000.usb: host started", 5, INIT);

  it.each([
    ["with its old time", log[0]],
    ["with no time", defers("1000.usb")],
  ])("when a later dmesg has it %s", (_, again) => {
    expect(verdicts(readFiles([...log, "# dmesg -l err", again]))).toEqual(CLEAR);
  });

  it("but a new time is a new event", () => {
    expect(readFiles([...log, at(9000, defers("1000.usb"))]).uncertain).toEqual(["1000.usb"]);
  });

  it("when two files have it, in either order", () => {
    const errors = [log[0]];
    expect([readFiles(log, errors), readFiles(errors, log)].map(verdicts)).toEqual([CLEAR, CLEAR]);
  });

  it("and excerpts count by their times, not by where they were pasted", () => {
    const lines = [at(12000, pending("1000.usb")), "...", at(500, "acme 1000.usb: version 3")];
    expect(readFiles(lines).stuck).toEqual(["1000.usb"]);
  });
});

describe("a very long boot", () => {
  const retries = Array.from({ length: 9000 }, (_, i) => [
    at(i, "acme 1000.a: version 3"),
    at(i, `usb 1-${i}: new device`),
    probe("1000.a", 517, i, i + 0.5),
    probe("2000.b", i === 8999 ? 0 : 517, i + 0.5, i + 0.75),
  ]).flat();
  const lines = [...retries, at(9001, pending("1000.a")), at(9002, "acme 1000.a: version 3")];

  it("is thinned, and reads as it does with every probe kept", () => {
    const [thinned, whole] = [{}, { everyProbe: true }].map((options) => logOf(lines, "log", options));
    const probes = ({ facts }) => facts.filter(({ kind }) => kind === "probe-returned").length;
    expect([probes(whole), probes(thinned) < 9000]).toEqual([18000, true]);
    for (const log of [thinned, whole])
      expect(verdicts(readBoot({ logs: [log] }))).toEqual({ stuck: ["1000.a"], uncertain: [] });
  });

  it("keeps the first and the last two lines of its chatter, in order, and none that is printed again", () => {
    const frame = (i) => at(i, `acme 1000.a: frame ${i} done`);
    const chatter = Array.from({ length: 45_000 }, (_, i) => frame(i + 1));
    const { facts } = logOf([...chatter, at(45_001, pending("2000.b")), frame(44_000), frame(45_002)], "log");
    const texts = facts.filter(({ kind }) => kind !== "boot").map(({ message, kind }) => message ?? kind);
    expect(texts.length).toBeLessThan(8);
    expect([texts[0], ...texts.slice(-3)]).toEqual([
      "frame 1 done",
      "frame 45000 done",
      "pending",
      "frame 45002 done",
    ]);
  });
});

it("a boot with more devices than the limit is refused, with the file and a line", () => {
  const log = new BootLog("huge.log");
  const add = (line) => log.add({ kind: "deferral", device: `d${line}`, driver: "a", line, text: "" });
  const addAll = () => Array.from({ length: 80_000 }, (_, i) => add(i + 1));
  expect(addAll).toThrow(/huge.log.*line \d+.*limit of 50000 devices/);
});

describe("of the boot as a whole", () => {
  it("every probe is shown only if initcall_debug was on before init", () => {
    const returned = "probe of 1000.a returned 0 after 5 usecs";
    expect(read([...start("6.12.0"), returned, INIT]).showsEveryProbe).toBe(true);
    expect(read([...start("6.12.0"), INIT, returned]).showsEveryProbe).toBe(false);
  });

  it.each([
    ["6.12.0", "quiet", false],
    ["6.12.0", "deferred_probe_timeout=0", true],
    ["5.10.0", "quiet", true],
    ["5.10.0", "deferred-probe-timeout=30", false],
  ])("on %s with %s, that the timeout is off is %s", (release, commandLine, isOff) => {
    expect(read(start(release, commandLine)).timeoutIsOff).toBe(isOff);
  });

  it("the blacklist is that of the command line and of the loader's refusals", () => {
    const lines = [
      ...start("6.12.0", "modprobe.blacklist=a-b,c -- module_blacklist=d"),
      "Module e is blacklisted",
    ];
    expect([...read(lines).blacklist.keys()]).toEqual(["a_b", "c", "e"]);
  });

  it.each([
    ["ACPI: Interpreter enabled", "acpi"],
    [pending("i2c-ACME0001:00"), "acpi"],
    ["Machine model: Acme", "devicetree"],
    ["DMI: Acme Box/Box, BIOS 2024.01 01/01/2024", undefined],
  ])("%j shows the firmware to be %s", (line, firmware) => {
    expect(read([line]).firmware).toBe(firmware);
  });
});

describe("a warning", () => {
  const warnings = (...args) => read(...args).warnings.map(({ text }) => text);
  const board = boardOf({ model: "Acme Tablet", "spi@1000": { compatible: "acme,spi", reg: [0x1000, 4] } });
  const oops = ["Unable to handle kernel NULL pointer dereference at 0", "Internal error: Oops: 5 [#1] SMP"];

  it("names both models where the tree is another board's, and allows for a revision", () => {
    expect(warnings(["Machine model: Acme Phone"], board)).toEqual([
      expect.stringMatching(/"Acme Tablet".*"Acme Phone"/),
    ]);
    expect(warnings(["Machine model: Acme Tablet Rev 1.2"], board)).toEqual([]);
  });

  it("goes by the devices where the log has no model", () => {
    expect(warnings([pending("9000.usb")], board)).toEqual([
      expect.stringContaining("no enabled node for 9000.usb"),
    ]);
    expect(warnings([pending("1000.spi")], board)).toEqual([]);
  });

  it("names both releases where the modules are another's", () => {
    const given = (release) => warnings(start("6.12.0"), undefined, { modules: { file: "mods", release } });
    expect(given("6.1.0")).toEqual(["mods holds the modules of 6.1.0, and the log is of 6.12.0"]);
    expect([given("6.12.0"), given(undefined)]).toEqual([[], []]);
  });

  it("tells of an oops, and of the device whose probe it ended", () => {
    const reading = read(["acme-clk 1000.clk: v1", ...oops, "pc : acme_clk_probe+0x4/0x9 [clk_acme]"]);
    expect(reading.warnings).toEqual([
      {
        kind: "crash",
        text: "the kernel oopsed in acme_clk_probe [clk_acme], during the probe of 1000.clk (log:2)",
      },
    ]);
    expect(reading.devices.get("1000.clk").state).toBe("hung");
  });

  it("does not take a later warning's trace for the oops's", () => {
    const lines = [...oops, "pc : f+0x4/0x9", "WARNING: CPU: 0 PID: 1 at a.c:1", "really_probe+0x4/0x9"];
    expect(warnings(lines)).toEqual(["the kernel oopsed in f (log:1)"]);
  });

  it("tells of a panic, and of a missing root by the command line's name for it", () => {
    expect(warnings(["Kernel panic - not syncing: no init"])).toEqual([
      "the kernel panicked: no init (log:1)",
    ]);
    const lines = [
      "Kernel command line: root=/dev/sda2",
      INIT,
      "Gave up waiting for root file system device.",
    ];
    expect(warnings(lines)).toEqual(["the boot ends without its root device /dev/sda2 (log:3)"]);
  });
});

it.each([
  ["4.9.0", "", /^Kernels before 4.19 .* dyndbg/],
  ["5.10.0", "", /initcall_debug and dyndbg/],
  ["6.12.0", "", /with initcall_debug to see/],
  ["6.12.0", "initcall_debug", /Save it with dmesg/],
])("import advises what would show the probes of %s %s", (release, commandLine, advice) => {
  const imported = importBoot({ logs: [logOf(timed(start(release, commandLine)))] });
  expect(measurementsText(imported).at(-1)).toMatch(advice);
});
