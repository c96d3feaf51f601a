import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import * as library from "../src/index.js";
import * as inspect from "../src/inspect.js";
import * as machines from "../src/machines.js";
import { reprobe, root } from "./support/cli.js";
import { run } from "./support/run.js";

const { createDriverCore, parseScenario, replay, verify } = library;
const read = (path) => readFileSync(join(root, path), "utf8");

describe("the public surface, to which a release may only add", () => {
  test("entry points", () => {
    expect(Object.keys(JSON.parse(read("package.json")).exports)).toEqual([
      ".",
      "./inspect",
      "./machines",
      "./boot",
      "./scenario.schema.json",
      "./package.json",
    ]);
  });

  test("values", () => {
    expect(Object.keys(library).toSorted()).toEqual([
      "InputError",
      "check",
      "createDriverCore",
      "driverCore",
      "ofDevice",
      "ofType",
      "parseScenario",
      "replay",
      "scenarioFromDtb",
      "simulate",
      "snapshotAt",
      "toLog",
      "verify",
    ]);
    expect(Object.keys(inspect)).toEqual(["serveInspector"]);
    expect(Object.keys(machines).toSorted()).toEqual([
      "coordinatorMachine",
      "deviceMachine",
      "workerMachine",
    ]);
  });

  test("types", () => {
    const types = [...read("src/index.ts").matchAll(/export (type )?\{([^}]*)\}/g)].flatMap(
      ([, all, names]) =>
        names
          .split(",")
          .map((name) => name.trim())
          .filter((name) => name && (all || name.startsWith("type "))),
    );
    expect(
      types
        .map((name) => name.replace("type ", ""))
        .toSorted()
        .join(" "),
    ).toBe(
      "BusSpec CheckOptions CheckResult CheckedState CoordinatorRef CoreEvent CoreInput CoreSnapshot CoreState CreateDriverCoreOptions DeviceRef DeviceSpec DeviceState DeviceStatus Divergence DriverCore DriverCoreLogic DriverCoreOptions DriverSpec Errno ForwardedEvent Outcome Probe ProbeContext ProbeResult Scenario Violation",
    );
  });

  test("the parts of events and specs, without which a host cannot be exported with declarations", () => {
    const exported = read("src/index.ts") + read("src/type-parts.ts");
    const parts = (read("machines/events.ts") + read("machines/specs.ts")).match(
      /(?<=^export (interface|type) )\w+/gm,
    );
    expect(parts.filter((name) => !new RegExp(`\\b${name}\\b`).test(exported))).toEqual([]);
  });

  const MODEL = "--kernel --fw-devlink --without --fail --disable --modules";
  const INSPECT = "--inspect --pace --port --open --no-wait --exit";
  test.each([
    ["run", `--log ${MODEL} --seed --compare --deferred --max-events --json ${INSPECT}`],
    ["replay", `--at --verify --deferred --json ${INSPECT}`],
    ["check", `--log --invariants ${MODEL} --max-states --max-seconds --json`],
    ["graph", "--format --json"],
    ["why", "--dtb --modules --json"],
    ["import", "--log --dtb --json"],
    ["view", `--out --dtb --follow --port --open ${MODEL}`],
  ])("the flags of %s", (command, flags) => {
    expect(reprobe([command, "--help"]).stdout.match(/(?<=^ {2})--[a-z-]+/gm)).toEqual(
      expect.arrayContaining(flags.split(" ")),
    );
  });
});

// These files stay as version 1 wrote them. If a test here fails, write a migration: never a new fixture.
describe("what version 1 wrote still opens", () => {
  const fixture = (name) => read(`test/fixtures/v1/${name}`);
  const END = {
    bound: { i2c0: "any", codec: "codec", card: "card", pinctrl: "pinctrl", clock: "clock" },
    pending: ["modem"],
  };
  const endOf = ({ bound, pending }) => ({ bound, pending });

  test("a scenario", () => {
    expect(endOf(run(parseScenario(fixture("scenario.json"))))).toEqual(END);
  });

  test("a log, which also verifies", () => {
    expect(replay(fixture("log.jsonl"))).toMatchObject({ ...END, warnings: [], removes: ["mfd"] });
    expect(verify(fixture("log.jsonl"))).toBeUndefined();
  });

  test("an imported log", () => {
    expect(replay(fixture("observed.jsonl")).probes).not.toEqual([]);
    expect(verify(fixture("observed.jsonl"))).toBeUndefined();
  });

  test("a snapshot from the middle of overlapping probes, which goes on to the same end", async () => {
    const core = createDriverCore({ snapshot: JSON.parse(fixture("snapshot.json")) });
    expect(core.state.probeCount).toBe(2);
    await core.waitForDeviceProbe();
    expect(endOf(core.state)).toEqual(END);
  });

  test.each([
    [{ version: 2 }, "the snapshot has version 2"],
    [{ format: "other" }, "not a persisted snapshot"],
    [{ devices: null }, "the snapshot is damaged"],
  ])("but not a snapshot with %j", (change, message) => {
    expect(() =>
      createDriverCore({ snapshot: { ...JSON.parse(fixture("snapshot.json")), ...change } }),
    ).toThrow(message);
  });
});
