import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { factsOf, MESSAGES, readKernelLog, statementsOf } from "./read.js";

const clean = statementsOf(...MESSAGES.map((text) => `[    2.500000] ${text}`));
const json = JSON.stringify;

const TIMED = {
  "dmesg -x": (text) => `kern  :warn  : [    2.500000] ${text}`,
  "dmesg -r": (text) => `<4>[    2.500000] ${text}`,
  "dmesg -d": (text) => `[    2.500000 <    0.000012>] ${text}`,
  "dmesg --color": (text) => `\x1b[32m[    2.500000] \x1b[0m\x1b[33m${text.replace(": ", ": \x1b[0m")}`,
  "dmesg --json": (text) => `{\n  "pri": 4,\n  "time":     2.500000,\n  "msg": ${json(text)}\n},`,
  "a caller id": (text) => `[    2.500000][   T10] ${text}`,
  "/dev/kmsg": (text) => `4,812,2500000,-;${text}\n SUBSYSTEM=platform\n DEVICE=+platform:x`,
  "journalctl -o json": (text) =>
    json({ MESSAGE: text, _TRANSPORT: "kernel", _SOURCE_MONOTONIC_TIMESTAMP: "2500000" }),
  syslog: (text) => `Mar  3 10:00:02 board kernel: [    2.500000] ${text}`,
  logread: (text) => `Tue Mar  3 10:00:02 2026 kern.warn kernel: [    2.500000] ${text}`,
  "a terminal capture": (text) => `[2026-03-03 10:00:02.900] [    2.500000] ${text}\r`,
  grabserial: (text) => `[3.100000 0.000100] [    2.500000] ${text}`,
  "a noisy serial line": (text) => `\0\0\ufffd[    2.500000] ${text}\0\r\r`,
  "a login prompt": (text) => `board login: [    2.500000] ${text}`,
  "quoted mail": (text) => `> > [    2.500000] ${text}`,
  "grep -n": (text) => `dmesg.txt:12:[    2.500000] ${text}`,
  "an editor that spells out control characters": (text) =>
    `^[[32m[    2.500000] ^[[0m${text.replace(": ", "^[[0m: ")}^M`,
  "a web page": (text) => `[\xa0\xa0\xa0\xa02.500000] ${text}\n`,
};

const UNTIMED = {
  "dmesg -t": (text) => text,
  "dmesg -T": (text) => `[Tue Mar  3 10:00:02 2026] ${text}`,
  "dmesg -T in Japanese": (text) => `[火  3月  3 10:00:02 2026] ${text}`,
  "dmesg -H": (text) => `[  +0.000012] ${text}`,
  "dmesg -H at a new minute": (text) => `[Mar 3 10:00] ${text}`,
  "dmesg -xt": (text) => `kern  :err   : ${text}`,
  "dmesg --time-format iso": (text) => `2026-03-03T10:00:02,500000+00:00 ${text}`,
  journalctl: (text) => `Mar 03 10:00:02 board kernel: ${text}`,
  "journalctl in French": (text) => `févr. 03 10:00:02 board kernel: ${text}`,
  "journalctl -o short-iso-precise": (text) => `2026-03-03T10:00:02.500000+0000 board kernel: ${text}`,
  "journalctl -o short-monotonic": (text) => `[    9.100000] board kernel: ${text}`,
  "journalctl -o export": (text) => `PRIORITY=4\nMESSAGE=${text}\n`,
  logcat: (text) => `03-03 10:00:02.900     0     0 W         : ${text}`,
  "logcat with the prefix as its tag": (text) => `03-03 10:00:02.900     0     0 W ${text}`,
  "logcat -v brief": (text) => `W/kernel  (    0): ${text}`,
  "logcat -v brief with the prefix as its tag": (text) =>
    text.includes(": ") ? `W/${text.replace(": ", "(    0): ")}` : `W/        (    0): ${text}`,
  "cat -n": (text) => `   812\t${text}`,
  "an indented commit message": (text) => `    ${text}`,
};

/** Wraps between words, as a mail program does. */
function wrapped(line, width) {
  const lines = [""];
  for (const word of line.split(" ")) {
    if (lines.at(-1) && lines.at(-1).length + word.length >= width) lines.push(word);
    else lines[lines.length - 1] += (lines.at(-1) ? " " : "") + word;
  }
  return lines;
}

describe("wrappers", () => {
  it("leave one statement for each message", () => expect(clean).toHaveLength(MESSAGES.length));

  it.each(Object.entries(TIMED))("%s gives the same facts, with the kernel's time", (_, wrap) => {
    expect(statementsOf(...MESSAGES.map(wrap))).toEqual(clean);
    expect(new Set(factsOf(...MESSAGES.map(wrap)).map(({ time }) => time))).toEqual(new Set([2_500_000]));
  });

  it.each(Object.entries(UNTIMED))("%s gives the same facts, with no time", (_, wrap) => {
    expect(statementsOf(...MESSAGES.map(wrap))).toEqual(clean);
    expect(new Set(factsOf(...MESSAGES.map(wrap)).map(({ time }) => time))).toEqual(new Set([undefined]));
  });

  it("include JSON that is all on one line", () => {
    expect(statementsOf(json({ dmesg: MESSAGES.map((msg) => ({ pri: 4, time: 2.5, msg })) }))).toEqual(clean);
  });

  it("do not pass off a program's journal record as the kernel's", () => {
    expect(factsOf(json({ MESSAGE: MESSAGES[0], _TRANSPORT: "stdout" }))).toEqual([]);
  });
});

describe("damaged lines", () => {
  const stamped = MESSAGES.map((text) => `[    2.500000] ${text}`);
  const widths = Array.from({ length: 50 }, (_, i) => 50 + i);

  it.each([
    ["stamped", stamped],
    ["bare", MESSAGES],
  ])("are put together again when %s lines were wrapped between words, at any width", (_, lines) => {
    for (const width of widths) {
      const mail = lines.flatMap((line) => wrapped(line, width)).map((line) => `> ${line}`);
      expect(statementsOf(...mail), `width ${width}`).toEqual(clean);
    }
  });

  it("are put together again when a terminal cut them mid-word", () => {
    expect(statementsOf(...stamped.flatMap((line) => line.match(/.{1,80}/g)))).toEqual(clean);
  });

  it("are put together again after quoted-printable's soft breaks", () => {
    expect(statementsOf(...stamped.map((line) => line.match(/.{1,75}/g).join("=\n")))).toEqual(clean);
  });

  it("keep a driver's wrapped words, and not the prose after them", () => {
    const start = "[   12.000000] platform sound: deferred probe pending: acme-card: could not";
    expect(statementsOf(start, "find the codec")[0].reason.message).toBe("could not find the codec");
    expect(statementsOf(start, "Any ideas?")[0].reason.message).toBe("could not");
  });

  it("are parted when they ran together", () => {
    expect(statementsOf(stamped.join(""))).toEqual(clean);
    expect(statementsOf(MESSAGES.join(" "))).toEqual(clean);
    expect(statementsOf(MESSAGES.slice(5).join(""))).toEqual(clean.slice(5));
  });

  it("are numbered by where they start", () => {
    const facts = factsOf("Hello,", "", ...wrapped(stamped[5], 60), "", stamped[0]);
    expect(facts.filter(({ kind }) => kind !== "boot").map(({ line }) => line)).toEqual([3, 7]);
  });
});

describe("streaming", () => {
  it.each(["\n", "\r\n", "\r"])("gives the same facts wherever the chunks end, with %j", (ending) => {
    const text = MESSAGES.map(TIMED["dmesg --color"]).join(ending);
    const whole = [...readKernelLog([text])];
    expect(whole.at(-1).line).toBe(MESSAGES.length);
    const property = fc.property(fc.integer({ min: 1, max: 300 }), (size) => {
      expect([...readKernelLog(text.match(new RegExp(`[^]{1,${size}}`, "g")))]).toEqual(whole);
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });

  it("reads all of a long JSON log that is on one line", () => {
    const records = [...Array(9000).fill("filler"), MESSAGES[0]].map((msg) => ({ time: 1, msg }));
    const chunks = json({ dmesg: records }).match(/.{1,65536}/g);
    expect([...readKernelLog(chunks)].at(-1).kind).toBe("probe-failed");
  });

  it("skips an endless line and goes on", () => {
    function* chunks() {
      for (let i = 0; i < 20_000; i++) yield "probe of ".repeat(1000);
      yield `\n${MESSAGES[0]}\n`;
    }
    expect([...readKernelLog(chunks())].at(-1)).toMatchObject({ kind: "probe-failed", line: 2 });
  });
});
