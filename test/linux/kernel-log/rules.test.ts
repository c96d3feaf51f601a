import { readdirSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { mayGive, parseForm, RULES } from "../../../src/linux/kernel-log/forms.js";
import { parseReason } from "../../../src/linux/kernel-log/reason.js";
import { plainPart, sieveOf } from "../../../src/linux/kernel-log/sieve.js";
import { root } from "../../support/cli.js";
import { statementsOf } from "./read.js";

const leaves = (value) => (value instanceof Object ? Object.values(value).flatMap(leaves) : [value]);

describe.each(RULES.map((rule) => [rule.printedBy, rule.example, rule]))("%s: %s", (_, example, rule) => {
  it("is read from a log by its own rule, with no field left empty", () => {
    expect(RULES.find(({ pattern }) => pattern.test(example))).toBe(rule);
    const statement = parseForm(example);
    expect(statement).toBeDefined();
    expect(statementsOf(`[    1.000000] ${example}`)).toMatchObject([statement]);
    const { reason, ...fields } = statement;
    expect(leaves(fields).filter((value) => value === "" || Number.isNaN(value))).toEqual([]);
    expect(plainPart(rule.pattern)).not.toBe("");
  });
});

it("the table has the rules of every subsystem's file", async () => {
  const folder = join(root, "src/linux/kernel-log/rules");
  const files = await Promise.all(readdirSync(folder).map((file) => import(join(folder, file))));
  expect(new Set(RULES)).toEqual(new Set(files.flatMap((file) => Object.values(file).flat())));
});

it("a quick test for some kinds passes the examples of their rules, and no others", () => {
  const kinds = new Set(["gave-up", "root-missing"]);
  const examples = RULES.map(({ example }) => example);
  const wanted = examples.filter((example) => kinds.has(parseForm(example).kind));
  expect(wanted.length).toBeGreaterThan(4);
  expect(examples.filter(mayGive(kinds))).toEqual(wanted);
});

describe("the sieve", () => {
  it.each([
    [/^probe of (\S+) ok/, "probe of "],
    [/ab?cdef*g/, "cde"],
    [/(long words|x) y\(z\)\d+/, " y(z)"],
    [/[a-z)]{2,3}up\.\bx/, "up."],
    [/one|other/, ""],
  ])("knows %s by %j", (pattern, part) => {
    expect(plainPart(pattern)).toBe(part);
  });

  it("lets through every rule that matches, in the table's order, wherever the message stands", () => {
    const candidatesFor = sieveOf(RULES, ({ pattern }) => pattern);
    const piece = fc.oneof(fc.constantFrom(...RULES.map(({ example }) => example)), fc.string());
    fc.assert(
      fc.property(fc.array(piece, { maxLength: 3 }), (pieces) => {
        const matches = ({ pattern }) => pattern.test(pieces.join(""));
        expect(candidatesFor(pieces.join("")).filter(matches)).toEqual(RULES.filter(matches));
      }),
      { seed: 1, numRuns: 1000 },
    );
  });

  it("spares most lines the table", () => {
    expect(sieveOf(RULES, ({ pattern }) => pattern)("acme-uart 1000.serial: 64 bytes of FIFO")).toEqual([]);
  });
});

it.each([
  ["pins 2000.pinctrl: pin-40 (1000.mmc) status -517", { kind: "waiting", device: "1000.mmc" }],
  ["pins 2000.pinctrl: error -EPROBE_DEFER: pin-40 (1000.mmc)", { kind: "waiting", device: "1000.mmc" }],
  ["pins 2000.pinctrl: pin-40 (2000.pinctrl:40) status -517", { kind: "pin-refused", consumer: undefined }],
  ["pins 2000.pinctrl: pin-4 (ACME0001:12) status -22", { consumer: "ACME0001:12", error: -22 }],
  [
    "pins 2000.pinctrl: pin gpio4 already requested by w1@0; cannot claim for acme-pins:516",
    { kind: "pin-refused", controller: "2000.pinctrl", holder: "w1@0" },
  ],
  ["acme: probe of 1000.spi failed with error -517", { kind: "deferral", driver: "acme" }],
  ["Machine: Generic DT based system, model: Acme Old Board", { model: "Acme Old Board" }],
  ["pci 0000:00:02.0: [8086:1234] type 00 class 0x030000", { vendor: 0x8086, class: 0x0300 }],
  ["[<c0100000>] (acme_probe [acme]) from [<c0100004>] (really_probe+0x1/0x2)", { symbol: "really_probe" }],
  ["RIP: 0010:acme_probe+0x1/0x2 [acme]", { symbol: "acme_probe", module: "acme" }],
  ["VFS: Mounted root (nfs4 filesystem) on device 0:19.", { disk: "nfs4" }],
])("%s", (text, statement) => {
  expect(parseForm(text)).toMatchObject(statement);
});

it.each([
  ["Failed to get clk 'bus'", { kind: "clock", name: "bus" }],
  ["failed to get the lane clock", { kind: "clock", name: "lane" }],
  ["failed to get the clock", undefined],
  ["Failed to get supply 'vdd-io'", { kind: "supply", name: "vdd-io" }],
  ["unable to get vmmc regulator", { kind: "supply", name: "vmmc" }],
  ["Mic Capture: codec dai not found", { kind: "dai", link: "Mic Capture", role: "codec" }],
  ["Media1: error getting cpu dai name", { kind: "dai", link: "Media1", role: "cpu" }],
  ["couldn't bind with audio component", { kind: "graphics" }],
  ["waiting for fwnode graph endpoint", { kind: "endpoint" }],
])("the reason %j tells what the driver wants", (message, wants) => {
  expect(parseReason(`acme: ${message}`).wants).toEqual(wants);
});
