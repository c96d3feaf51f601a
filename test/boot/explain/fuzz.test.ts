import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, it } from "vitest";
import { diagnose } from "../../../src/boot/explain/diagnose.js";
import { report } from "../../../src/boot/explain/report.js";
import { readSources } from "../../../src/boot/read-sources.js";
import { readDtb } from "../../../src/linux/devicetree/read-dtb.js";
import { InputError } from "../../../src/text/input-error.js";
import { collect, mockBoard } from "../../linux/bundle/mock-board.js";
import { root, scratchFolder } from "../../support/cli.js";
import { failed, notReady, pending, returned, timedOut, waitsFor } from "./diagnosis-of.js";

const log = readFileSync(join(root, "docs/examples/dmesg.txt"), "utf8");
const tree = {
  file: "tree",
  origin: "given",
  tree: readDtb(readFileSync(join(root, "docs/examples/board.dtb"))),
};
const bundle = collect(mockBoard(scratchFolder().path)).stdout;

const SCRAPS = [
  "",
  "\n",
  "\r",
  "\t",
  "\0",
  "\x1b[",
  ": ",
  "> ",
  "[ 1.000000] ",
  '{"msg":"',
  "}",
  "@@ ",
  "|",
  "/",
  "probe of ",
  " ".repeat(500),
  "a:".repeat(500),
];

/** Cuts pieces out of a text, and puts scraps or other pieces of it in their place. */
const mutationsOf = (text) =>
  fc
    .array(
      fc.tuple(
        fc.nat(text.length),
        fc.nat(80),
        fc.oneof(
          fc.constantFrom(...SCRAPS),
          fc.nat(text.length).map((at) => text.slice(at, at + 90)),
        ),
      ),
      { maxLength: 12 },
    )
    .map((edits) =>
      edits.reduce((each, [at, length, scrap]) => each.slice(0, at) + scrap + each.slice(at + length), text),
    );

/** Every deferred device is a root, blocked by one, or left open; and the result is plain data that prints. */
function expectSound(diagnosis) {
  const { causes, unexplained, stuck, uncertain, doubts } = diagnosis;
  const explained = causes.flatMap(({ device, blocks }) => [device, ...blocks]);
  expect(stuck.filter((name) => !explained.includes(name))).toEqual(unexplained);
  expect(uncertain.filter((name) => !explained.includes(name))).toEqual(doubts.map(({ device }) => device));
  for (const { blocks } of causes.filter(({ certainty }) => certainty === "proven"))
    expect(blocks.some((name) => stuck.includes(name))).toBe(true);
  expect(JSON.parse(JSON.stringify(diagnosis))).toEqual(diagnosis);
  expect(report(diagnosis).length).toBeGreaterThan(0);
}

/** Undefined for a text that is refused with a clear error. */
function soundDiagnosis(content, options) {
  let evidence: ReturnType<typeof readSources>;
  try {
    evidence = readSources([{ name: "input", content }], options);
  } catch (error) {
    return void expect(error).toBeInstanceOf(InputError);
  }
  const diagnosis = diagnose(evidence);
  expectSound(diagnosis);
  return diagnosis;
}

it("any damaged log gives a sound diagnosis", () => {
  const property = fc.property(mutationsOf(log), fc.boolean(), (text, hasTree) => {
    expect(soundDiagnosis(text, hasTree ? { tree } : {})).toBeDefined();
  });
  fc.assert(property, { seed: 4, numRuns: 100 });
});

it("any damaged bundle gives a sound diagnosis or a clear error", () => {
  const property = fc.property(mutationsOf(bundle), (text) => void soundDiagnosis(text));
  fc.assert(property, { seed: 4, numRuns: 100 });
});

it("whatever a log says, a device whose last probe succeeded is neither stuck nor blamed", () => {
  const device = fc.constantFrom(
    "1000c000.gpio",
    "0-0034",
    "10009000.i2c",
    "panel",
    "backlight",
    "sound",
    "0-001a",
    "stranger",
  );
  const line = fc.oneof(
    fc.tuple(device, device).map(([a, b]) => notReady(a, b)),
    fc.tuple(device, fc.constantFrom(...tree.tree.nodes)).map(([a, { path }]) => waitsFor(a, path)),
    device.map((a) => pending(a, "acme: no GPIO")),
    device.map((a) => failed(a, -22)),
    device.map((a) => timedOut(a).join("\n")),
  );
  const property = fc.property(fc.array(line, { minLength: 1 }), fc.array(device), (lines, bound) => {
    const text = [...lines, ...bound.map((name) => returned(name, 0))].join("\n");
    const diagnosis = soundDiagnosis(text, { tree });
    const accused = [...diagnosis.stuck, ...diagnosis.causes.map((cause) => cause.device)];
    expect(accused.filter((name) => bound.includes(name))).toEqual([]);
  });
  fc.assert(property, { seed: 4, numRuns: 200 });
});
