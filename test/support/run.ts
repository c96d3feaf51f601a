import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parseScenario, replay, simulate, toLog } from "../../src/index.js";
import { root } from "./cli.js";

export const example = (name) => parseScenario(readFileSync(join(root, "docs/examples", name), "utf8"));

/** Runs a scenario to its end: its log, its events, and the state that they add up to. */
export function run(scenario, options = {}) {
  let log = "";
  let failure;
  simulate(scenario, options)
    .pipe(toLog())
    .subscribe({ next: (line) => (log += line), error: (error) => (failure = error) });
  if (failure) throw failure;
  const events = log
    .trim()
    .split("\n")
    .slice(1)
    .map((line) => JSON.parse(line));
  return {
    log,
    events,
    ...replay(log),
    all: (...types) => events.filter(({ type }) => types.includes(type)),
    /** The kinds of the facts about one device, from its first probe on. */
    story: (device) =>
      events
        .filter((event) => event.device === device && event.type !== "device.added")
        .map(({ type }) => type),
    results: events
      .filter(({ type }) => type === "probe.returned")
      .map(({ device, result }) => `${device} ${result}`),
  };
}

const FIELDS = { unbind: "device", wait: "ms", "wait-for-root": "device", "best-effort": "unless" };

/**
 * Steps from words: `"add-device uart"`, `"add-link uart clock autoprobe"`. A final `&` does not settle, and
 * `@name` picks a thread.
 */
export function steps(...lines) {
  return lines.map((line) => {
    const words = line.split(" ");
    const [op, first, second] = words;
    const step =
      op === "add-link"
        ? { op, consumer: first, supplier: second, autoprobe: words.includes("autoprobe") }
        : { op };
    const field = FIELDS[op] ?? ["device", "driver", "bus"].find((kind) => op.endsWith(kind));
    if (field) step[field] = op === "wait" ? Number(first) : first;
    if (words.includes("&")) step.settle = false;
    step.on = words.find((word) => word.startsWith("@"))?.slice(1);
    return step;
  });
}

/** A scenario from devices by name. Unless `drivers` is given, each has a plain driver of the same name. */
export function scenarioOf(
  devices,
  { drivers = Object.fromEntries(Object.keys(devices).map((name) => [name, {}])), ...rest } = {},
) {
  const named = (table) => Object.entries(table).map(([name, fields]) => ({ name, ...fields }));
  return { version: 1, devices: named(devices), drivers: named(drivers), ...rest };
}

/** The second link is left at `consumer-probe`, so the kernel never finishes unbinding its supplier. */
export const staleLink = () =>
  scenarioOf(
    { uart: {}, clock: {}, reset: {} },
    {
      steps: steps(
        "late-init",
        "add-device uart",
        "add-device clock",
        "add-device reset",
        "add-driver clock",
        "add-link uart reset",
        "add-driver uart",
        "add-link uart clock",
        "unbind clock",
      ),
    },
  );
