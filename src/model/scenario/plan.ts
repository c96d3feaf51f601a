import type { Input } from "../../../machines/events.js";
import { DEFAULT_TIMEOUT } from "../../../machines/profiles.js";
import type { DeviceSpec } from "../../../machines/specs.js";
import { checkScenario } from "./check-scenario.js";
import { checkOptions, type RunOptions } from "./options.js";
import type { Scenario, ScenarioDevice, Step } from "./schema.js";

/** A scenario in the kernel's terms. */
export interface Plan {
  readonly options: RunOptions;
  readonly inputs: readonly Input[];
}

function defaultSteps({ devices, drivers }: Scenario): Step[] {
  const children = new Set(devices.flatMap((device) => device.children ?? []));
  return [
    ...devices
      .filter(({ name }) => !children.has(name))
      .map(({ name }): Step => ({ op: "add-device", device: name })),
    ...drivers.map(({ name }): Step => ({ op: "add-driver", driver: name })),
    { op: "late-init" },
  ];
}

/** Looks up a name that has been checked. */
function byName<Item extends { name: string }>(items: readonly Item[] = []): (name: string) => Item {
  const table = new Map(items.map((item) => [item.name, item]));
  return (name) => table.get(name) as Item;
}

function inputsOf(scenario: Scenario): Input[] {
  const { buses = [], steps = defaultSteps(scenario) } = scenario;
  const [bus, device, driver] = [byName(buses), byName(scenario.devices), byName(scenario.drivers)];

  const specOf = ({ children, ...rest }: ScenarioDevice): DeviceSpec =>
    children ? { ...rest, children: children.map((child) => specOf(device(child))) } : rest;

  function inputOf({ op, settle: _, ...fields }: Step): Input {
    if (op === "add-bus" && "bus" in fields) return { type: op, ...fields, bus: bus(fields.bus) };
    if (op === "add-device" && "device" in fields)
      return { type: op, ...fields, device: specOf(device(fields.device)) };
    if (op === "add-driver" && "driver" in fields)
      return { type: op, ...fields, driver: driver(fields.driver) };
    return { type: op, ...fields } as Input;
  }

  const addedByStep = new Set(steps.flatMap((step) => (step.op === "add-bus" ? step.bus : [])));
  const inputs = buses
    .filter(({ name }) => !addedByStep.has(name))
    .map((each): Input => ({ type: "add-bus", bus: each }));
  for (const [index, step] of steps.entries()) {
    inputs.push(inputOf(step));
    // After the last step everything settles anyway.
    if (step.settle !== false && index < steps.length - 1) inputs.push({ type: "settle" });
  }
  return inputs;
}

/** A scenario in which no step waits has no clock unless it asks for one, however long its probes take. */
const timeoutOf = ({ deferredProbeTimeout, steps = [] }: Scenario) =>
  deferredProbeTimeout ??
  (steps.some(({ op }) => op === "wait" || op === "wait-for-root") ? DEFAULT_TIMEOUT : undefined);

/** Options that are given win over the scenario's own. */
export function optionsFor(scenario: Scenario, given: RunOptions): RunOptions {
  const {
    kernel = scenario.kernel,
    fwDevlink = scenario.fwDevlink,
    deferredProbeTimeout = timeoutOf(scenario),
    ...rest
  } = checkOptions(given);
  return { kernel, fwDevlink, deferredProbeTimeout, ...rest };
}

/** Checks a scenario and turns its steps into inputs. */
export function planOf(data: Scenario, given: RunOptions = {}): Plan {
  const scenario = checkScenario(data);
  return { options: optionsFor(scenario, given), inputs: inputsOf(scenario) };
}
