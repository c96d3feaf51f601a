import { DEFAULT_BUS } from "../../../machines/specs.js";
import { didYouMean } from "../../text/nearest.js";
import { Mistake, type Path, parseWith } from "./mistake.js";
import { SCENARIO_LIMITS, type Scenario, type Step, scenarioSchema } from "./schema.js";

type Kind = "device" | "driver" | "bus";
type Mention = (kind: Kind, name: string | undefined, ...path: Path) => void;

function namesOf(items: readonly { name: string }[], field: string): Set<string> {
  const names = new Set<string>();
  items.forEach(({ name }, index) => {
    if (names.has(name)) throw new Mistake([field, index, "name"], `"${name}" is declared twice`);
    names.add(name);
  });
  return names;
}

function checkMentions({ devices, drivers, steps = [] }: Scenario, mention: Mention): void {
  devices.forEach((device, at) => {
    const each = (names: readonly string[] | undefined, ...field: Path) =>
      names?.forEach((name, index) => {
        mention("device", name, "devices", at, ...field, index);
      });
    for (const field of ["needs", "optional", "failsWithout", "matchNeeds", "children"] as const)
      each(device[field], field);
    each(device.pins?.needs, "pins", "needs");
    for (const field of ["firmwareLinks", "probeLinks"] as const)
      each(
        device[field]?.map((link) => link.supplier),
        field,
      );
    mention("bus", device.bus, "devices", at, "bus");
  });
  for (const [at, driver] of drivers.entries()) mention("bus", driver.bus, "drivers", at, "bus");
  for (const [at, step] of steps.entries()) {
    const fields: Partial<Record<Kind | "consumer" | "supplier" | "unless" | "op", string>> = step;
    for (const kind of ["device", "driver", "bus"] as const) mention(kind, fields[kind], "steps", at, kind);
    for (const field of ["consumer", "supplier", "unless"] as const)
      mention("device", fields[field], "steps", at, field);
  }
}

/** Each child's parent. */
function checkFamilies({ devices }: Scenario): Map<string, string> {
  const parents = new Map<string, string>();
  for (const [at, { name, children = [] }] of devices.entries()) {
    for (const [index, child] of children.entries()) {
      const other = parents.get(child);
      if (other !== undefined)
        throw new Mistake(["devices", at, "children", index], `"${child}" is already a child of "${other}"`);
      parents.set(child, name);
    }
  }
  for (const [at, { name }] of devices.entries()) {
    let depth = 0;
    for (let ancestor = parents.get(name); ancestor !== undefined; ancestor = parents.get(ancestor)) {
      if (ancestor === name)
        throw new Mistake(["devices", at, "children"], `"${name}" is its own descendant`);
      if (++depth > SCENARIO_LIMITS.nesting) {
        throw new Mistake(["devices", at], `nested deeper than the limit of ${SCENARIO_LIMITS.nesting}`);
      }
    }
  }
  return parents;
}

/** Mistakes of order that hold on every schedule. Whether a child is there is known only as the run goes. */
function checkOrder(steps: readonly Step[], children: ReadonlyMap<string, string>): void {
  if (steps.some((step) => step.on !== undefined || step.op === "remove-bus")) return;
  const present = new Set<string>();
  for (const [at, step] of steps.entries()) {
    const expect = (kind: Kind, name: string, field: string, wanted: boolean, afterwards: boolean) => {
      if (kind === "device" && children.has(name)) return;
      const key = `${kind} "${name}"`;
      if (present.has(key) !== wanted) {
        throw new Mistake(
          ["steps", at, field],
          `${key} is ${wanted ? "not" : "already"} registered at this step`,
        );
      }
      if (afterwards) present.add(key);
      else present.delete(key);
    };
    if (step.op === "wait-for-root") continue;
    const isAdding = step.op.startsWith("add-");
    if ("device" in step) expect("device", step.device, "device", !isAdding, step.op !== "remove-device");
    else if ("driver" in step) expect("driver", step.driver, "driver", !isAdding, isAdding);
    else if ("bus" in step) expect("bus", step.bus, "bus", !isAdding, isAdding);
    else if (step.op === "add-link") {
      for (const end of ["consumer", "supplier"] as const) expect("device", step[end], end, true, true);
    }
  }
}

/** The data as a scenario in which every name is known, or its first mistake. */
export function checkScenario(data: unknown): Scenario {
  const version = (data as { version?: unknown } | null | undefined)?.version;
  if (typeof version === "number" && version > 1) {
    throw new Mistake(["version"], `this release reads version 1, not ${version}; upgrade reprobe`);
  }
  const scenario = parseWith(scenarioSchema, data);
  const known = {
    device: namesOf(scenario.devices, "devices"),
    driver: namesOf(scenario.drivers, "drivers"),
    bus: namesOf(scenario.buses ?? [], "buses"),
  };
  checkMentions(scenario, (kind, name, ...path) => {
    if (name === undefined || known[kind].has(name)) return;
    if (kind === "bus" && name === DEFAULT_BUS && path[0] !== "steps") return;
    throw new Mistake(path, `no ${kind} is named "${name}"${didYouMean(name, known[kind])}`);
  });
  checkOrder(scenario.steps ?? [], checkFamilies(scenario));
  return scenario;
}
