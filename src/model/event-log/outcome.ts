import { type DeviceState, stateOf } from "../../../machines/device.js";
import type { BootState, LoggedLink, ProbeCall } from "./boot-state.js";

/** The state at one event of a run, as plain data. `run --json` and `replay --json` print this. */
export interface Outcome {
  /** The calls that reached a bus's or driver's probe, in the order of their return. */
  readonly probes: readonly ProbeCall[];
  readonly removes: readonly string[];
  /** Each bound device, with its driver. That is null only where an observed kernel did not name it. */
  readonly bound: Readonly<Record<string, string | null>>;
  readonly pending: readonly string[];
  readonly active: readonly string[];
  readonly triggerCount: number;
  readonly probeCount: number;
  readonly dpmOrder: readonly string[];
  readonly states: Readonly<Record<string, DeviceState>>;
  /** `devices_deferred`: the reason of each pending device, or "". */
  readonly reasons: Readonly<Record<string, string>>;
  readonly links: readonly LoggedLink[];
  /** The devices whose `sync_state` has been called, in order. */
  readonly synced: readonly string[];
  /** `attempts` includes those that the core turned away before the probe. `retries` are the worker's. */
  readonly totals: { readonly attempts: number; readonly deferrals: number; readonly retries: number };
  readonly seq: number;
  readonly time: number;
  /** The time at which the deferred probe timeout fired, if it has. */
  readonly timedOutAt?: number;
  /** The root device, if the boot is waiting for it. */
  readonly awaitedRoot?: string;
  readonly livelock?: true;
  /** The devices that a run that never settles keeps probing. */
  readonly looping?: readonly string[];
  /** The threads that wait for each other for ever. */
  readonly deadlocked?: readonly string[];
}

export function outcomeOf(state: BootState): Outcome {
  const { ending, timedOutAt, awaitedRoot } = state;
  const devices = [...state.devices.values()];
  const bound = devices.filter(({ snapshot }) => snapshot.value === "bound");
  return {
    probes: [...state.probes],
    removes: [...state.removes],
    bound: Object.fromEntries(bound.map(({ name, driver }) => [name, driver ?? null])),
    pending: [...state.pending],
    active: [...state.active],
    triggerCount: state.triggerCount,
    probeCount: state.probeCount,
    dpmOrder: [...state.dpmOrder],
    states: Object.fromEntries(devices.map(({ name, snapshot }) => [name, stateOf(snapshot)])),
    reasons: Object.fromEntries(
      [...state.pending].map((name) => [name, state.devices.get(name)?.reason ?? ""]),
    ),
    links: [...state.links.values()].map(({ consumer, supplier, status, enforced }) => ({
      consumer,
      supplier,
      status,
      enforced,
    })),
    synced: [...state.synced],
    totals: { ...state.totals },
    seq: state.seq,
    time: state.time,
    ...(timedOutAt !== undefined && { timedOutAt }),
    ...(awaitedRoot !== undefined && { awaitedRoot }),
    ...(ending?.type === "run.livelocked" && { livelock: true, looping: ending.devices }),
    ...(ending?.type === "run.deadlocked" && { deadlocked: ending.threads }),
  };
}
