import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, it } from "vitest";
import { diagnose } from "../../../src/boot/explain/diagnose.js";
import { digestLog, LogDigester, MAX_DEVICES } from "../../../src/boot/explain/log-digest.js";
import { report } from "../../../src/boot/explain/report.js";
import { readBundle } from "../../../src/linux/bundle/read-bundle.js";
import { readDtb } from "../../../src/linux/devicetree/read-dtb.js";
import { readKernelLog } from "../../../src/linux/kernel-log/read-kernel-log.js";
import { InputError } from "../../../src/text/input-error.js";
import { collect, mockBoard } from "../../linux/bundle/mock-board.js";
import { root, scratchFolder } from "../../support/cli.js";
import { failed, notReady, pending, returned, timedOut, waitsFor } from "./diagnosis-of.js";

const log = readFileSync(join(root, "docs/examples/dmesg.txt"), "utf8");
const tree = { file: "tree", tree: readDtb(readFileSync(join(root, "docs/examples/board.dtb"))) };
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

/** Every stuck device is a root, blocked by one, or unexplained; and the result is plain data that prints. */
function expectSound(diagnosis) {
  const { causes, unexplained, stuck } = diagnosis;
  const explained = causes.flatMap(({ device, blocks }) => [device, ...blocks]);
  expect(stuck.filter((name) => !explained.includes(name))).toEqual(unexplained);
  expect(stuck).toEqual(expect.arrayContaining(causes.flatMap(({ blocks }) => blocks)));
  expect(JSON.parse(JSON.stringify(diagnosis))).toEqual(diagnosis);
  expect(report(diagnosis).length).toBeGreaterThan(0);
}

it("any damaged log gives a sound diagnosis", () => {
  const property = fc.property(mutationsOf(log), fc.boolean(), (text, hasTree) => {
    expectSound(
      diagnose({ logs: [digestLog("log", readKernelLog([text]))], tree: hasTree ? tree : undefined }),
    );
  });
  fc.assert(property, { seed: 4, numRuns: 300 });
});

it("any damaged bundle gives a sound diagnosis or a clear error", () => {
  const property = fc.property(mutationsOf(bundle), (text) => {
    const digester = new LogDigester("bundle");
    let read: ReturnType<typeof readBundle>;
    try {
      read = readBundle([text], (fact) => digester.add(fact));
    } catch (error) {
      return void expect(error).toBeInstanceOf(InputError);
    }
    const file = "bundle";
    expectSound(
      diagnose({
        logs: [digester.finish()],
        sysfs: { file, ...read.sysfs },
        tree: read.tree && { file, tree: read.tree },
      }),
    );
  });
  fc.assert(property, { seed: 4, numRuns: 300 });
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
  const property = fc.property(fc.array(line), fc.array(device), (lines, bound) => {
    const text = [...lines, ...bound.map((name) => returned(name, 0))].join("\n");
    const diagnosis = diagnose({ logs: [digestLog("log", readKernelLog([text]))], tree });
    expectSound(diagnosis);
    const accused = [...diagnosis.stuck, ...diagnosis.causes.map((cause) => cause.device)];
    expect(accused.filter((name) => bound.includes(name))).toEqual([]);
  });
  fc.assert(property, { seed: 4, numRuns: 400 });
});

it("a digest does not grow with the length of the log", () => {
  const round = (i) => `acme 1000.mmc: try ${i}\n${returned("1000.mmc", 517)}\n`;
  const sizeAfter = (rounds) =>
    digestLog("log", readKernelLog(Array.from({ length: rounds }, (_, i) => round(i)))).facts.length;
  expect(sizeAfter(5000)).toBe(sizeAfter(50));
});

it("a boot with more devices than the limit is refused, at the line that passes it", () => {
  const lines = Array.from({ length: MAX_DEVICES + 1 }, (_, i) => `${returned(`dev.${i}`, 0)}\n`);
  expect(() => digestLog("log", readKernelLog(lines))).toThrow(
    `log: line ${MAX_DEVICES + 1}: one boot names more than`,
  );
});
