import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { InputError } from "../../../src/text/input-error.js";
import { statementsOf } from "./read.js";
import {
  BANNER,
  clock,
  each,
  folded,
  inTurn,
  LIST,
  linesOf,
  readText,
  STUCK,
  stamped,
  typed,
} from "./wrap.js";

const json = JSON.stringify;
const LOG = stamped(STUCK);
const BUNDLE = readFileSync(new URL("../../fixtures/bundles/version-1.txt", import.meta.url), "utf8");
const TEXTS = {
  "a log and the list": LOG + LIST,
  "a log without stamps": `${STUCK.join("\n")}\n`,
  "the list": LIST,
  "a bundle after a log": LOG + typed("sh collect.sh", BUNDLE),
};

const escaped = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll("'", "&#39;");
const mail = (header) => (body) => `From: Jo <jo@example.org>\n${header}\n\n${body}`;
const base64 = (bytes) => `${Buffer.from(bytes).toString("base64").replace(/.{76}/g, "$&\n")}\n`;
const byWords = (end) => each((line) => line.replace(/(?=.{73})(.{16,72}) /g, `$1${end}\n`));
const quotedPrintable = each((line) =>
  line
    .replace(
      /[=\t]| $/g,
      (character) => `=${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`,
    )
    .replace(/(?=.{77}).{73,75}(?<!=.?)/g, "$&=\n"),
);
const cutInto = (isCut, intruder) =>
  each((line, i) => {
    const at = line[0] === "[" ? 16 + ((i * 7) % (line.length - 16)) : 1 + ((i * 7) % (line.length - 1));
    return isCut(line) && !/^root|^@@|^$/.test(line)
      ? `${line.slice(0, at)}${intruder}\n${line.slice(at)}`
      : line;
  });

const namesIn = ({ said }) =>
  said.flatMap(({ device, error, reason }) => [device, error, reason?.device, reason?.node]).filter(Boolean);

const PREFIXES = {
  "a terminal's clock": each((line, i) => `[${clock(i).slice(11, 23)}] ${line}\r`),
  "a date like dmesg's": each((line, i) => `[Tue Mar  3 ${clock(i).slice(11, 19)} 2026] ${line}`),
  "a CI runner": each((line, i) => `${clock(i)} 01${i % 3 ? "O" : "E"} ${line}`),
  "a job's columns": each((line, i) => `boot-test\tRun board\t${clock(i)} ${line}`),
  "a logger's levels": each((line, i) => `${clock(i)} - dut.serial - ${i % 5 ? "DEBUG" : "INFO"} - ${line}`),
  "a container's name": each((line) => `board-1  | ${line}`),
  "a mail's quoting": each((line) => `> > ${line}`),
  "grep -Hn": each((line, i) => `logs/boot.txt:${i + 1}:${line}`),
  "cat -n": each((line, i) => `${String(i + 1).padStart(6)}\t${line}`),
  "a diff": each((line) => `+${line}`),
};

const ENVELOPES = {
  "LAVA's YAML": each(
    (line, i) =>
      `- {"dt": "${clock(i)}", "lvl": "target", "msg": ${json(line)}}\n- {"dt": "${clock(i)}", "lvl": "debug", "msg": "sent"}`,
  ),
  "JSON lines": each((line, i) => json({ at: clock(i), data: `${line}\r\n`, port: "ttyUSB0" })),
  "one string of JSON": (text) => json({ title: "No serial port", body: text }),
  "quoted-printable": inTurn(quotedPrintable, mail("Content-Transfer-Encoding: quoted-printable")),
  base64: inTurn(base64, mail("Content-Transfer-Encoding: base64")),
  "a web page": (text) => `<div dir="ltr">${linesOf(text).map(escaped).join("<br>")}</div>`,
};

const OTHERS = {
  "a runner's stamp like the kernel's": each((line, i) => `[${(i / 7).toFixed(6).padStart(12)}] ${line}`),
  "YAML in single quotes": each(
    (line) => `- {dt: '${clock(0)}', lvl: target, msg: '${line.replaceAll("'", "''")}'}`,
  ),
  "YAML in block style": each((line, i) => `- dt: '${clock(i)}'\n  lvl: target\n  msg: ${json(line)}`),
  "grep with context": each((line, i) => ["logs/boot.log", i + 1, line].join(/defer/.test(line) ? ":" : "-")),
  "Python's logging": each((line) => `${/defer/.test(line) ? "WARNING" : "INFO"}:dut:${line}`),
  "an XML element around each line": each((line, i) => `<msg time="${clock(i)}">${escaped(line)}</msg>`),
  "line endings shown as symbols": each((line) => `${line}␍␤`),
  "a word processor": (text) => text.replaceAll(" -", " −").replaceAll("'", "’").replaceAll("\n", "\u2028"),
  "HTML5's names for punctuation": (text) =>
    text.replace(
      /[[\]:@]/g,
      (mark) => `&${{ "[": "lbrack", "]": "rsqb", ":": "colon", "@": "commat" }[mark]};`,
    ),
  "unit addresses made links": (text) => text.replace(/\w+@\w+/g, "$&<mailto:$&>"),
  "unit addresses made Markdown's links": (text) => text.replace(/\w+@\w+/g, "[$&](mailto:$&)"),
  "a prefix that ends like a prompt": each((line) => `│   │    ## ${line}`),
  "a runner that stamps each write": each(
    (line, i) => `${clock(i)} 01O ${line.slice(0, 20)}\n${clock(i)} 01O+${line.slice(20)}`,
  ),
  logfmt: each((line, i) => `time="${clock(i)}" level=info msg=${json(line)}`),
  CSV: each((line, i) => `${clock(i)},board,"${line}"`),
  "a terminal's recording": (text) =>
    text
      .match(/.{1,97}/gs)
      .map((piece, i) => json([i + 0.5, "o", piece]))
      .join("\n"),
  "quoted-printable without its header": quotedPrintable,
  "a gzipped attachment": inTurn(gzipSync, base64),
  "format=flowed": inTurn(byWords(" "), mail("Content-Type: text/plain; format=flowed")),
  "a mail that wraps words": inTurn(byWords(""), PREFIXES["a mail's quoting"]),
  "Markdown's escapes": each((line) => line.replace(/[[\]_#|]/g, "\\$&")),
  "Jira's fences": (text) => `It hangs:\n{code:java}${text.trimEnd()}{code}\n`,
  "a table": each((line) => `| ${line.padEnd(200)} |`),
  "cat -A": each((line) => `${line.replaceAll("\t", "^I")}^M$`),
  "a mistake that was typed over": (text) => text.replace("cat /sys", "car\b \bt /sys"),
  "a terminal of 100 columns": folded(100),
  "padding at the terminal's edge": each((line) => line.match(/.{1,80}/g)?.join(" ".repeat(60)) ?? ""),
  "systemd, which cuts in": cutInto(() => true, "[  OK  ] Reached target Basic System."),
};

describe("unwrapping", () => {
  const clean = Object.fromEntries(Object.entries(TEXTS).map(([name, text]) => [name, readText(text)]));

  it("starts from texts that say something", () => {
    expect(Object.values(clean).map(({ said, damage }) => [said.length > 4, damage])).toEqual(
      Array(4).fill([true, []]),
    );
  });

  it.each(Object.entries({ ...PREFIXES, ...ENVELOPES, ...OTHERS }))("undoes %s", (_, wrap) => {
    for (const [name, text] of Object.entries(TEXTS)) expect(readText(wrap(text)), name).toEqual(clean[name]);
  });

  it("takes the kernel's messages out of the rows that they cut into", () => {
    const cut = cutInto((line) => /\t|\|/.test(line), "[   99.000000] random: crng init done");
    for (const name of ["a log and the list", "a bundle after a log"])
      expect(readText(cut(TEXTS[name]))).toEqual(clean[name]);
  });

  it("takes no part of a name for a name, wherever a message cuts into a line without a stamp", () => {
    const lines = [
      BANNER[1],
      "acme-rtc 2000.snvs:rtc: no clock",
      "acme-rtc 2000.snvs:rtc: probe with driver acme-rtc failed with error -110",
      "acme-ssd 0000:01:00.0: probe with driver acme-ssd failed with error -12",
      "i2c i2c-ACME5682:00: deferred probe pending: i2c: supplier ACME0034:00 not ready",
      "platform soc@0:sound: deferred probe pending: platform: wait for supplier /soc@0/i2c@45/pmic@1a",
      "unit: done",
    ];
    const namesOf = (text) => namesIn(readText(text));
    const whole = namesOf(lines.join("\n"));
    for (const [i, line] of lines.entries()) {
      for (let at = 1; i > 0 && at < line.length; at++) {
        const cut = `${line.slice(0, at)}[   99.000000] random: crng init done\n${line.slice(at)}`;
        const text = lines.map((each) => (each === line ? cut : each)).join("\n");
        expect(whole, cut).toEqual(expect.arrayContaining(namesOf(text)));
      }
    }
  });

  it("joins a driver's complaint that a reply wrapped in mid-sentence", () => {
    const [start, rest] = [
      "[    1.000000] acme-blk-ctrl 38320000.blk-ctrl: error -ENODEV: failed to",
      "attach bus",
    ];
    expect(statementsOf(`> > ${start}`, `> ${rest}`)).toEqual(statementsOf(`${start} ${rest}`));
  });

  it("gives back the @ that a list's archive has spelt out", () => {
    const log = stamped([
      "acme-pwm soc@0:pwm@2000: probe with driver acme-pwm failed with error -22",
      "platform leds: deferred probe pending: platform: supplier soc@0:pwm@2000 not ready",
      "4100000.serial: ttyS0 at MMIO 0x4100000 (irq = 24, base_baud = 1500000) is a 16550A",
    ]);
    for (const text of [log + LIST, LOG])
      expect(readText(text.replaceAll("@", " at "))).toEqual(readText(text));
  });

  it("undoes wrappers within wrappers", () => {
    const [prefix, envelope] = [PREFIXES, ENVELOPES].map((each) => fc.constantFrom(...Object.keys(each)));
    const all = { ...PREFIXES, ...ENVELOPES };
    const nested = fc.oneof(
      fc.tuple(prefix, prefix),
      fc.tuple(prefix, envelope),
      fc.tuple(prefix, prefix, envelope),
    );
    const property = fc.property(nested, fc.constantFrom(...Object.keys(TEXTS)), (names, name) => {
      expect(readText(inTurn(...names.map((each) => all[each]))(TEXTS[name]))).toEqual(clean[name]);
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });

  it("keeps what it has learnt over a text of many pages", () => {
    const long = TEXTS["a bundle after a log"].replace("@@ modules\n", `$&${"acme_module\n".repeat(9000)}`);
    for (const wrap of [PREFIXES["a CI runner"], ENVELOPES["quoted-printable"], ENVELOPES.base64])
      expect(readText(wrap(long))).toEqual(clean["a bundle after a log"]);
  });

  it("takes a prefix off only where the recognised lines have it", () => {
    const rows = "0000:01:00.0\tpci: supplier 4000000.clock-controller not ready\n";
    const { said } = readText(
      each((line, i) => `${i + 1}:${line}`)(LOG) + typed("cat devices_deferred", rows),
    );
    expect(said.at(-1)).toMatchObject({ kind: "listed", device: "0000:01:00.0" });
  });

  it("parts a paste that is all on one line, and says so", () => {
    const journal = each((line, i) => `Mar 03 ${clock(i).slice(11, 19)} board kernel: ${line}`)(
      STUCK.join("\n"),
    );
    for (const text of [LOG + LIST, journal])
      expect(readText(text.replaceAll("\n", " "))).toEqual({ ...readText(text), damage: ["one-line"] });
  });

  it("fails only as bad input does, whatever is done to a text", () => {
    const wrap = fc.constantFrom(...Object.values({ ...PREFIXES, ...ENVELOPES, ...OTHERS }));
    const property = fc.property(wrap, fc.nat(), fc.nat(400), fc.string(), (wrapper, at, length, junk) => {
      const text = wrapper(TEXTS["a bundle after a log"]);
      try {
        readText(text.slice(0, at % text.length) + junk + text.slice((at % text.length) + length));
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 80 });
  });
});

describe("a chopped line", () => {
  const whole = json(readText(LOG + LIST).said);

  it.each([
    ["a pager", (width) => (line) => (line.length > width ? `${line.slice(0, width - 1)}>` : line)],
    ["cut", (width) => (line) => line.slice(0, width)],
  ])("never yields a chopped name or number, wherever %s ends it", (_, chop) => {
    for (let width = 60; width < 116; width++) {
      const read = readText(each(chop(width))(LOG + LIST));
      expect(read.damage, `width ${width}`).toEqual(["chopped"]);
      for (const name of namesIn(read))
        expect(whole, `width ${width}`).toMatch(new RegExp(`:${json(name)}[,}]`));
    }
  });

  it.each([
    "platform: supplier 4000000.clo",
    "platform: wait for",
    "platform: wait for supplier /soc/i2c@45...",
    "platform: supplier 4000…roller not ready",
  ])("is known by its own words where the reason is %s", (reason) => {
    expect(readText(`[   10.000000] platform leds: deferred probe pending: ${reason}`)).toMatchObject({
      said: [{ kind: "boot" }, { kind: "pending", device: "leds", reason: { kind: "unknown" } }],
      damage: ["chopped"],
    });
  });

  it("is not seen in lines that are of one length by themselves", () => {
    const lines = [..."abcdefghijk"].map(
      (x) => `platform ${x}: deferred probe pending: platform: wait for supplier /soc/${x}`,
    );
    expect(readText(stamped(lines)).damage).toEqual([]);
  });
});
