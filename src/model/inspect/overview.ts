import { type AnyStateNode, createMachine } from "xstate";
import { type DeviceState, deviceMachine } from "../../../machines/device.js";

const MEANINGS: Record<DeviceState, string> = {
  unbound: "no driver",
  probing: "in really_probe()",
  bound: "has its driver",
  "deferred-pending": "waits for a trigger",
  "deferred-active": "waits for the worker",
};

const withStages = (node: AnyStateNode): AnyStateNode[] => [
  node,
  ...Object.values(node.states).flatMap(withStages),
];

/** The events that take a device from this one of its five states to another, each with where it may lead. */
function exitsOf(state: AnyStateNode): Record<string, { target: string }[]> {
  const exits: Record<string, { target: string }[]> = {};
  for (const [type, choices] of withStages(state).flatMap(({ transitions }) => [...transitions])) {
    const targets = choices
      .flatMap(({ target }) => target?.[0]?.path[0] ?? [])
      .filter((key) => key !== state.key);
    if (targets.length > 0) exits[type] = targets.map((target) => ({ target }));
  }
  return exits;
}

const lifecycle = {
  initial: "unbound",
  states: Object.fromEntries(
    Object.entries<AnyStateNode>(deviceMachine.states).map(([key, state]) => [
      key,
      { description: MEANINGS[key as DeviceState], on: exitsOf(state) },
    ]),
  ),
};

/** The device machine without the stages of a probe, its guards or its actions. It is drawn, and never run. */
export const lifecycleChart = createMachine({ id: "device", ...lifecycle });

/** What is drawn for a core, which is no state machine: its controls, and the device that moved last. */
export const coreChart = createMachine({
  id: "driver-core",
  type: "parallel",
  states: {
    run: {
      initial: "running",
      states: {
        running: { on: { pause: "paused" } },
        paused: { on: { step: {}, resume: "running" } },
      },
    },
    latestDevice: lifecycle,
  },
});

export interface LatestDevice {
  readonly name: string;
  readonly state: DeviceState;
}

/** A core's snapshot, or that of a log's player, as one of `coreChart`. */
export function overviewOf(snapshot: object, latest: LatestDevice | undefined): object {
  const { status, error, context, atRest, paused } = snapshot as Record<string, unknown>;
  return {
    status,
    error,
    atRest,
    value: { run: paused ? "paused" : "running", latestDevice: latest?.state ?? "unbound" },
    context: { latestDevice: latest?.name, ...(context as object) },
  };
}
