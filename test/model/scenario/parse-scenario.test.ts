import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError, parseScenario } from "../../../src/index.js";
import { scenarioJsonSchema } from "../../../src/model/scenario/schema.js";
import { root } from "../../support/cli.js";
import { example, run } from "../../support/run.js";
import { SEEDED } from "../../support/scenarios.js";

const yaml = (devices, rest = "") =>
  `drivers: [{ name: uart }]\ndevices:\n  - name: clock\n${devices}\n${rest}`;

test("JSON and YAML give the same scenario, and a kernel version needs no quotes", () => {
  const scenario = example("camera.yaml");
  expect(parseScenario(`\ufeff// A comment\n${JSON.stringify(scenario)}`)).toEqual(scenario);
  expect(parseScenario(yaml("", "kernel: 3.18")).kernel).toBe("3.18");
});

test("without steps, it adds the devices that are no children, then the drivers, then does late-init", () => {
  const inputs = run(example("camera.yaml")).all("add-device", "add-driver", "late-init");
  expect(
    inputs.map(({ type, device, driver }) => device?.name ?? driver?.name.toUpperCase() ?? type).join(" "),
  ).toBe("camera i2c clock CAMERA PMIC I2C CLOCK late-init");
});

test.each([
  [
    yaml("  - name: uart\n    needs: [clok]"),
    'line 5, devices[1].needs[0]: no device is named "clok"; did you mean "clock"?',
  ],
  [
    yaml("  - name: uart\n    neds: [clock]"),
    'line 5, devices[1].neds: unknown field; did you mean "needs"?',
  ],
  [yaml("  - nmae: uart"), 'line 4, devices[1].nmae: unknown field; did you mean "name"?'],
  [yaml("  - name: uart\n    needs: clock"), 'line 5, devices[1].needs: expected a list, found "clock"'],
  [yaml("  - name: uart\n    returns: EINVALL"), 'did you mean "EINVAL"?'],
  [yaml("  - name: uart\n    probeMs: -1"), "devices[1].probeMs: must be at least 0"],
  [yaml("  - name: clock"), 'line 4, devices[1].name: "clock" is declared twice'],
  [
    yaml("  - { name: uart, bus: i2x }", "buses: [{ name: i2c }]"),
    'no bus is named "i2x"; did you mean "i2c"?',
  ],
  [yaml("  - { name: a, children: [b] }\n  - { name: b, children: [a] }"), '"a" is its own descendant'],
  [
    yaml("  - { name: a, children: [clock] }\n  - { name: b, children: [clock] }"),
    '"clock" is already a child of "a"',
  ],
  [yaml("", "steps: [{ op: late-innit }]"), 'did you mean "late-init"?'],
  [
    yaml("", "steps: [{ op: add-driver, driver: uarts }]"),
    'steps[0].driver: no driver is named "uarts"; did you mean "uart"?',
  ],
  [
    yaml("", "steps: [{ op: add-driver, device: clock }]"),
    "steps[0].device: unknown field for this kind of step",
  ],
  [yaml("", "steps: [{ op: unbind, device: clock }]"), 'device "clock" is not registered at this step'],
  [yaml("", "steps: [{ op: late-init, on: worker }]"), "that thread is the kernel's own"],
  [
    yaml("", "deferredProbeTimeout: never"),
    'deferredProbeTimeout: expected whole seconds or "off", found "never"',
  ],
  [yaml("", "deferredProbeTimeout: 1.5"), "deferredProbeTimeout: expected whole seconds"],
  [yaml("", "deferredProbeTimeout: -1"), "deferredProbeTimeout: must be at least 0"],
  [yaml("", "steps: [{ op: wait }]"), "steps[0].ms: missing; expected a number"],
  [yaml("", "steps: [{ op: best-effort, unless: clok }]"), 'steps[0].unless: no device is named "clok"'],
  [yaml("  - { name: uart, matchNeeds: [clok] }"), 'matchNeeds[0]: no device is named "clok"'],
  [
    yaml("  - { name: uart, probeLinks: [{ supplier: clock, autoprobe: true, autoremove: consumer }] }"),
    "probeLinks[0]: a link cannot have both autoprobe and autoremove",
  ],
  [yaml("", "version: 2"), "this release reads version 1, not 2"],
  [
    '{\n  "devices": [],\n  "drivers": [{ "name": 1 }]\n}',
    "line 3, drivers[0].name: expected a string, found 1",
  ],
  ['{\n  "devices": []\n  "drivers": []\n}', "not a scenario in valid JSON"],
  ['{ "devices": [] }', "drivers: missing; expected a list"],
  [yaml("  - name: caf\ufffd"), "line 4: this is neither UTF-8 nor UTF-16"],
  ["", "the file is empty"],
  ["just words", "this is not a scenario"],
])("a mistake is named with its place: %#", (text, message) => {
  expect(() => parseScenario(text)).toThrow(message);
});

test("nesting and aliases beyond reason are refused", () => {
  const family = Array.from({ length: 200 }, (_, i) => ({
    name: `d${i}`,
    children: i < 199 ? [`d${i + 1}`] : [],
  }));
  expect(() => parseScenario(JSON.stringify({ devices: family, drivers: [] }))).toThrow(
    "nested deeper than the limit of 100",
  );
  expect(() => parseScenario("[".repeat(50_000))).toThrow(InputError);
  const bomb = Array.from({ length: 30 }, (_, i) => `k${i + 1}: &k${i + 1} [*k${i}, *k${i}]`);
  expect(() => parseScenario(["k0: &k0 [x]", ...bomb].join("\n"))).toThrow(InputError);
});

test("a mutated scenario runs or is refused with an InputError", () => {
  const sources = ["camera.yaml", "race.json"].map((name) =>
    readFileSync(join(root, "docs/examples", name), "utf8"),
  );
  let ran = 0;
  fc.assert(
    fc.property(
      fc.constantFrom(...sources),
      fc.nat(),
      fc.nat(12),
      fc.string({ maxLength: 2 }),
      (text, at, length, insert) => {
        try {
          run(
            parseScenario(text.slice(0, at % text.length) + insert + text.slice((at % text.length) + length)),
          );
          ran++;
        } catch (error) {
          expect(error).toBeInstanceOf(InputError);
        }
      },
    ),
    { ...SEEDED, numRuns: 300 },
  );
  expect(ran).toBeGreaterThan(0);
});

test("the published JSON Schema is the one that the reader applies", async () => {
  await expect(`${JSON.stringify(scenarioJsonSchema(), null, 2)}\n`).toMatchFileSnapshot(
    join(root, "docs/scenario.schema.json"),
  );
});
