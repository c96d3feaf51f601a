import { createMachine } from "xstate";
import type { DeviceState } from "../../../machines/device.js";

/** The usual ways between the five states. With the rare ones too, such as a second driver's, none can be read. */
const lifecycle = {
  initial: "unbound",
  states: {
    unbound: { description: "no driver", on: { "probe.started": "probing" } },
    probing: {
      description: "in really_probe()",
      on: { "device.bound": "bound", "probe.ended": [{ target: "deferred-pending" }, { target: "unbound" }] },
    },
    bound: { description: "has its driver", on: { "device.unbound": "unbound" } },
    "deferred-pending": { description: "waits for a trigger", on: { "trigger.fired": "deferred-active" } },
    "deferred-active": { description: "waits for the worker", on: { "worker.retrying": "unbound" } },
  } satisfies Record<DeviceState, object>,
};

/** The device machine at a glance. It is drawn, and never run. */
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
        paused: { on: { step: "paused", resume: "running" } },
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
