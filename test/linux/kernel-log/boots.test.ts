import { describe, expect, it } from "vitest";
import { BANNER, clock, each, HEALTHY, LIST, linesOf, readText, STUCK, stamped, typed } from "./wrap.js";

const LOG = stamped(STUCK);
const bootsIn = (text) => readText(text).said.filter(({ kind }) => kind === "boot").length;
const head = (count) => `${linesOf(LOG).slice(0, count).join("\n")}\n`;
const reversed = (text) => `${linesOf(text).reverse().join("\n")}\n`;
const bare = (messages) => `${messages.join("\n")}\n`;

describe("one boot", () => {
  it.each([
    ["its first lines are asked for", LOG + typed("dmesg | head -n 3", head(3))],
    [
      "its first lines are asked for without stamps",
      bare(STUCK) + typed("dmesg -t | head -n 3", bare(BANNER)),
    ],
    ["its banner is pasted again", LOG + head(2)],
    ["all of it is asked for", LOG + typed("dmesg", LOG)],
    ["the console was quiet", `${linesOf(LOG).at(-1)}\n${typed("dmesg", LOG)}`],
    ["its boot loader defers too", `U-Boot 2026.01\nacme_mmc mmc@1000: probe failed: -517\n${LOG}`],
    ["the console takes over from the early one", head(30) + LOG],
    ["two consoles print each line", each((line, i) => (i < 9 ? `${line}\n${line}` : line))(LOG)],
  ])("stays one when %s", (_, text) => {
    expect(bootsIn(text)).toBe(1);
    expect(readText(text).said).toEqual(expect.arrayContaining(readText(LOG).said));
  });
});

describe("two boots", () => {
  it.each([
    ["one follows the other", LOG + stamped(HEALTHY, 0.01)],
    ["their times are alike", LOG + stamped(HEALTHY)],
    ["each was asked for", typed("dmesg", LOG) + typed("dmesg", stamped(HEALTHY, 0.01))],
    ["they have no stamps", typed("dmesg -t", bare(STUCK)) + typed("dmesg -t", bare(HEALTHY))],
    ["the second ends at once, after a boot loader", `${LOG}U-Boot 2026.01\n${head(2)}`],
    ["the second is of another kernel", LOG + head(2).replace("6.12.0", "6.13.0")],
  ])("are told apart when %s", (_, text) => expect(bootsIn(text)).toBe(2));

  it("each keep their own list", () => {
    const kinds = readText(LOG + LIST.replace(/root@board:~# \n$/, "") + LOG).said.map(({ kind }) => kind);
    expect(kinds.lastIndexOf("listed")).toBeLessThan(kinds.lastIndexOf("boot"));
  });
});

describe("the newest line first", () => {
  const journal = (time) =>
    each((line, i) => `Mar 03 ${time(i).slice(11, 19)} board kernel: ${line}`)(bare(STUCK));

  it.each([
    ["the kernel's times", LOG],
    ["a wall clock", journal(clock)],
    ["the boot's landmarks, where all came in one second", journal(() => clock(0))],
    ["the same, without any stamp", bare(STUCK)],
    ["times, over two boots", LOG + stamped(HEALTHY, 0.01)],
  ])("is known by %s", (_, text) => expect(readText(reversed(text))).toEqual(readText(text)));

  it("leaves the next command's output as it is", () => {
    expect(readText(typed("journalctl -kr", reversed(LOG)) + LIST)).toEqual(readText(LOG + LIST));
  });
});

it("takes nothing from a boot loader or from firmware", () => {
  const firmware = "core:0 acme_setup: step:12 begin\nacme_mmc 4000000.mmc: no card\n";
  expect(readText(firmware + LOG)).toEqual(readText(LOG));
  const secure = "I/TC: the secure world starts\nacme.store\tvault: not ready\nI/TC: it hands over\n";
  expect(readText(secure + LOG)).toEqual(readText(LOG));
});
