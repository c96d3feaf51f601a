import fc from "fast-check";
import { expect, it } from "vitest";
import { stuckIn } from "../../../src/boot/simulate/summary.js";
import { RULES } from "../../../src/linux/kernel-log/forms.js";
import { foldLog } from "../../../src/model/event-log/replay.js";
import { verify } from "../../../src/model/event-log/verify.js";
import { InputError } from "../../../src/text/input-error.js";
import { at, example, exampleBoard, importText } from "./import-text.js";

const NAMES = ["1000c000.gpio", "0-0034", "10009000.i2c"];
const FORMS = [
  ...[0, 1, 517, -517, 19, 5, -22, 9999].map(
    (code) => (name, n) => `probe of ${name} returned ${code} after ${n} usecs`,
  ),
  ...[
    "Added to deferred list",
    "Retrying from deferred list",
    "Removed from deferred list",
    "bus: 'platform': really_probe: probing driver drv with device",
    "bus: 'platform': really_probe: bound device to driver drv",
    "Driver drv requests probe deferral",
    "Driver drv force probe deferral",
    "Device match requests probe deferral",
    "probe with driver drv failed with error -5",
    "probe with driver drv failed with error -517",
    "probe with driver drv rejects match -19",
    "deferred probe timeout, ignoring dependency",
    "deferred probe pending: platform: supplier 0-0034 not ready",
    "sync_state() pending due to 0-0034",
    "error -EPROBE_DEFER: wait for supplier /soc/gpio@c000",
    "could not find pctldev for node /soc/pinctrl@d000/pwm-pins, deferring probe",
    "ignoring dependency for device, assuming no driver",
    "probe with driver drv failed with error -9999",
    "ready",
    "bad chip ID",
    "no clock: -517",
    "pin-4 (0-0034) status -517",
    "pin 4 already requested by a; cannot claim for 0-0034",
    "ttyS0 at MMIO 0x1000",
    "Direct firmware load for a.bin failed with error -2",
  ].map((message) => (name) => `drv ${name}: ${message}`),
  () => "calling  deferred_probe_initcall+0x0/0xb0 @ 1",
  () => "Linux version 5.10.0 (a@b)",
  () => "Kernel command line: dyndbg=+p",
];

const anyLine = fc.oneof(
  {
    weight: 12,
    arbitrary: fc
      .tuple(fc.constantFrom(...FORMS), fc.constantFrom(...NAMES), fc.nat(9000), fc.option(fc.nat(20)))
      .map(([form, name, usecs, ms]) => (ms === null ? form(name, usecs) : at(ms, form(name, usecs)))),
  },
  { weight: 4, arbitrary: fc.constantFrom(...RULES.map(({ example }) => example)) },
  fc.constantFrom(
    "# cat /sys/kernel/debug/devices_deferred",
    ...NAMES.map((name) => `${name}\tdrv: no clock`),
  ),
);

function expectToVerify(lines) {
  let imported: ReturnType<typeof importText>;
  try {
    imported = importText(lines, exampleBoard);
  } catch (error) {
    if (error instanceof InputError && /no kernel messages/.test(error.message)) return;
    throw error;
  }
  const { text, events, stuck, uncertain } = imported;
  const { devices } = foldLog(imported);
  const replayed = (state) =>
    [...devices.values()].flatMap((each) => (each.observed === state ? each.name : []));
  expect(stuckIn(foldLog(imported)).sort()).toEqual(stuck.toSorted());
  expect(replayed("uncertain").sort()).toEqual(uncertain.toSorted());
  const times = events.map(({ time }) => time);
  expect(verify(text)).toBeUndefined();
  expect(times).toEqual(times.toSorted((a, b) => a - b));
  expect(events.filter(({ type, line }) => type.startsWith("trigger.") || !lines[line - 1])).toEqual([]);
}

it("any jumble of a kernel's lines imports as a log that verifies, runs forward, cites its lines and replays to the same verdicts", () => {
  fc.assert(fc.property(fc.array(anyLine, { maxLength: 40, size: "max" }), expectToVerify), {
    seed: 1,
    numRuns: 400,
  });
});

it("so does any part of a boot, with characters lost on the way", () => {
  const lines = String(example("initcall-debug.txt")).trimEnd().split("\n");
  const damaged = (part, losses) =>
    part.map((line, index) => line.slice(0, losses[index] ?? 999) + line.slice((losses[index] ?? 999) + 1));
  fc.assert(
    fc.property(fc.subarray(lines), fc.array(fc.nat(120), { maxLength: 80, size: "max" }), (part, losses) =>
      expectToVerify(damaged(part, losses)),
    ),
    { seed: 1, numRuns: 150 },
  );
});

it("a duration too large for a number still gives a log that verifies", () => {
  expectToVerify([at(1, `probe of 0-0034 returned 517 after ${"9".repeat(400)} usecs`)]);
});
