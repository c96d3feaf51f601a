import { describe, expect, it } from "vitest";
import { readBoot } from "../../../src/boot/observe/read-boot.js";
import { at, importText, logOf } from "./import-text.js";
import { CLEAR, INIT, verdicts } from "./read-text.js";

const BOOT = [at(1000, "acme 3000.uart: ready"), at(2000, INIT)];
const ROW = "1000.spi\tplatform: supplier 2000.clk not ready";
const LIST = ["/ # cat /sys/kernel/debug/devices_deferred", ROW];
const LOAD = "/ # modprobe acme-clk";
const WORKS = at(90_000, "acme 1000.spi: 2 chip selects");
const STUCK = { stuck: ["1000.spi"], uncertain: [] };
const of = (...files) => verdicts(readBoot({ logs: files.map((lines, i) => logOf(lines, `file${i}`)) }));

describe("a list in a console's capture", () => {
  it("gives way to a later sign of life, in an imported log too", () => {
    const lines = [...BOOT, ...LIST, LOAD, WORKS];
    expect(of(lines)).toEqual(CLEAR);
    expect(of([...lines, "/ # dmesg", ...BOOT, WORKS])).toEqual(CLEAR);
    expect(importText(lines).story("1000.spi").slice(-2)).toEqual(["list.removed", "device.observed"]);
  });

  it("leaves a device uncertain whose supplier comes up later", () => {
    const lines = [...BOOT, ...LIST, LOAD, at(90_000, "clk 2000.clk: 12 clocks")];
    expect(of(lines)).toEqual({ stuck: [], uncertain: ["1000.spi"] });
  });

  it.each([
    ["later lines about something else", [...BOOT, ...LIST, LOAD, at(90_000, "acme 4000.rtc: ready")]],
    ["a log that is pasted below it", [...LIST, "/ # ", ...BOOT, WORKS]],
    ["what dmesg prints", [...BOOT, ...LIST, "/ # dmesg | tail -1", WORKS]],
    ["what a saved file holds", [...BOOT, ...LIST, "/ # grep spi boot.txt", WORKS]],
    ["another excerpt", [...BOOT, ...LIST, "/ # ", "Further down there is:", WORKS]],
    ["lines that go back in time", [...BOOT, ...LIST, "/ # ", ...BOOT, WORKS]],
    ["older lines of a later dmesg", [...BOOT, ...LIST, LOAD, at(99_000, "hello"), "/ # dmesg", WORKS]],
    ["lines before it is printed again", [...BOOT, ...LIST, LOAD, WORKS, ...LIST]],
  ])("outweighs %s", (_, lines) => {
    expect(of(lines)).toEqual(STUCK);
  });

  it("stays last if another file has a list too", () => {
    expect(of([ROW], [...BOOT, ...LIST, LOAD, WORKS])).toEqual(STUCK);
  });
});
