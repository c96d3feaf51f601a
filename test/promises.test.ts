import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import * as boot from "../src/boot.js";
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
    expect(Object.keys(boot).toSorted()).toEqual(["InputError", "boardGraph", "diagnose", "importBoot"]);
    expect(Object.keys(inspect)).toEqual(["serveInspector"]);
    expect(Object.keys(machines).toSorted()).toEqual([
      "coordinatorMachine",
      "deviceMachine",
      "workerMachine",
    ]);
  });

  test.each([
    [
      "index",
      "BusSpec CheckOptions CheckResult CheckedState CoordinatorRef CoreEvent CoreInput CoreSnapshot CoreState CreateDriverCoreOptions DeviceRef DeviceSpec DeviceState DeviceStatus Divergence DriverCore DriverCoreLogic DriverCoreOptions DriverSpec Errno ForwardedEvent Outcome Probe ProbeContext ProbeResult Scenario Violation",
    ],
    ["inspect", "Inspector InspectorOptions"],
    ["machines", "CoordinatorSnapshot DeviceSnapshot WorkerSnapshot"],
    ["boot", "BoardGraph BootFile BootFiles Cause Diagnosis ImportedBoot"],
  ])("the types of %s", (entry, expected) => {
    const types = [...read(`src/${entry}.ts`).matchAll(/export (type )?\{([^}]*)\}/g)].flatMap(
      ([, all, names]) =>
        names
          .split(",")
          .map((name) => name.trim())
          .filter((name) => name && (all || name.startsWith("type "))),
    );
    expect(types.map((name) => name.replace("type ", "")).toSorted()).toEqual(expected.split(" "));
  });

  test("the parts of events and specs, without which a host cannot be exported with declarations", () => {
    const exported = read("src/index.ts") + read("src/type-parts.ts");
    const parts = (read("machines/events.ts") + read("machines/specs.ts")).match(
      /(?<=^export (interface|type) )\w+/gm,
    );
    expect(parts.filter((name) => !new RegExp(`\\b${name}\\b`).test(exported))).toEqual([]);
  });

  const TREE = "--overlay -I --include";
  const DRIVERS = "--config --modules --source";
  const MODEL = `${TREE} ${DRIVERS} --kernel --fw-devlink --deferred-probe-timeout --without --fail --disable --blacklist --late --root --initramfs`;
  const BOOT = `--dtb ${TREE} ${DRIVERS} --boot`;
  const INSPECT = "--inspect --pace --port --open --no-wait --exit";
  test.each([
    ["run", `--log ${MODEL} --seed --compare --deferred --max-events --json ${INSPECT}`],
    ["replay", `--at --verify --deferred --json ${INSPECT}`],
    ["check", `--log --invariants ${MODEL} --max-states --max-seconds --json`],
    ["graph", `--format ${TREE} --json`],
    ["why", `${BOOT} --baseline --all --json`],
    ["drivers", `--match --for --format --built-in --blacklist ${TREE} ${DRIVERS} --json`],
    ["import", `--log ${BOOT} --json`],
    ["view", `--out --follow --pace --port --open --seed ${BOOT} ${MODEL}`],
  ])("the flags of %s", (command, flags) => {
    expect(reprobe([command, "--help"]).stdout.match(/(?<=^ {2}(?:-\w, )?)-[\w-]+/gm)).toEqual(
      expect.arrayContaining(flags.split(" ")),
    );
  });

  const json = (command) => reprobe([...command.split(" "), "--json"]).json();
  test.each([
    [
      "run docs/examples/race.json",
      "probes removes bound pending active triggerCount probeCount dpmOrder states reasons links synced totals seq time",
    ],
    [
      "replay test/fixtures/v1/log.jsonl",
      "probes removes bound pending active triggerCount probeCount dpmOrder states reasons links synced totals seq time timedOutAt",
    ],
    ["check docs/examples/race.json --without trigger-count", "ok complete states violation ignored"],
    ["graph docs/examples/board.dtb", "devices links missing"],
    [
      "why docs/examples/dmesg.txt --dtb docs/examples/board.dtb",
      "causes unexplained questions stuck uncertain doubts newlyStuck failures notes wanted",
    ],
    [
      "import docs/examples/initcall-debug.txt",
      "probes removes bound pending active triggerCount probeCount dpmOrder states reasons links synced totals seq time stuck uncertain release boots waste late",
    ],
    ["drivers docs/examples/board.dtb", "drivers modules missing fragment unmet catalogue notes"],
  ])("the JSON fields of %s", (command, fields) => {
    expect(Object.keys(json(command))).toEqual(expect.arrayContaining(fields.split(" ")));
  });

  test("the JSON fields of a cause", () => {
    const [cause] = json("why docs/examples/dmesg.txt --dtb docs/examples/board.dtb").causes;
    const fields =
      "kind device node blocks certainty evidence summary chain reasoning advice fix rivals check";
    expect(Object.keys(cause)).toEqual(expect.arrayContaining(fields.split(" ")));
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
