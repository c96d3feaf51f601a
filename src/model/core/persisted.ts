import { Map as ImmutableMap, Set as ImmutableSet, List, OrderedSet } from "immutable";
import type { StateValue } from "xstate";
import { coordinatorMachine, pmOrderOf } from "../../../machines/coordinator.js";
import { type DeviceContext, deviceMachine } from "../../../machines/device.js";
import type { Input } from "../../../machines/events.js";
import type { DeviceRecord, DriverRecord, NodeRecord } from "../../../machines/kernel/records.js";
import type { Globals, KernelState, Progress } from "../../../machines/kernel/state.js";
import { MAIN, type Thread } from "../../../machines/kernel/thread.js";
import { EDITIONS, optionsOf, profileOf, type RecordedOptions } from "../../../machines/profiles.js";
import { workerMachine } from "../../../machines/worker.js";
import { InputError } from "../../text/input-error.js";
import type { Checkpoint, Fork } from "./checkpoint.js";
import { reasonsIn, statusesOf } from "./statuses.js";

const FORMAT = "reprobe-snapshot";
/** It holds the machines' state names, the records and the threads' calls: renaming any takes a migration. */
const VERSION = 1;

type Replace<Type, Changes> = Omit<Type, keyof Changes> & Changes;

interface Persisted {
  format: typeof FORMAT;
  version: typeof VERSION;
  options: RecordedOptions;
  seed: number | undefined;
  atRest: boolean;
  coordinator: {
    value: StateValue;
    pending: string[];
    active: string[];
    triggerCount: number;
    probeCount: number;
    blocked: boolean;
    dpmOrder: string[];
  };
  worker: { value: StateValue; kickedAgain: boolean };
  devices: {
    value: StateValue;
    context: Omit<DeviceContext, "profile">;
    record: DeviceRecord;
    activatedBy: number | null;
  }[];
  drivers: Replace<DriverRecord, { unvisited: string[] | null; bound: string[] }>[];
  threads: readonly Thread[];
  globals: Replace<
    Globals,
    { inputs: Input[]; syncDeferred: string[]; orphanedNodes: [string, NodeRecord][] }
  >;
  progress: Progress;
  /** Absent from what release 0.1.0 wrote. */
  reasons?: [device: string, reason: string | undefined][];
  fork?: Fork;
}

/** A checkpoint as plain JSON data. */
export function persist({ state, statuses, seed, atRest, fork }: Checkpoint): Persisted {
  const { coordinator, worker, globals } = state;
  const { profile, pending, active, triggerCount, probeCount, blocked } = coordinator.context;
  return {
    format: FORMAT,
    version: VERSION,
    options: optionsOf(profile),
    seed,
    atRest,
    coordinator: {
      value: coordinator.value,
      pending: pending.toArray(),
      active: active.toArray(),
      triggerCount,
      probeCount,
      blocked,
      dpmOrder: pmOrderOf(coordinator.context),
    },
    worker: { value: worker.value, ...worker.context },
    devices: state.devices.map(({ record, snapshot, activatedBy }) => {
      const { profile: _, ...context } = snapshot.context;
      return { value: snapshot.value, context, record, activatedBy };
    }),
    drivers: state.drivers.map((driver) => ({
      ...driver,
      unvisited: driver.unvisited?.toArray() ?? null,
      bound: driver.bound.toArray(),
    })),
    threads: state.threads,
    globals: {
      ...globals,
      inputs: globals.inputs.toArray(),
      syncDeferred: globals.syncDeferred.toArray(),
      orphanedNodes: globals.orphanedNodes.toArray(),
    },
    progress: state.progress,
    reasons: [...reasonsIn(statuses)].sort(),
    ...(fork && { fork }),
  };
}

function revive({ options, coordinator, worker, globals, ...saved }: Persisted): KernelState {
  if (!saved.threads.some(({ name }) => name === MAIN)) throw new Error("it has no main thread");
  // The first edition named no rules. The flags that it lacks, in records and elsewhere, are all off.
  const profile = profileOf({ rules: 1, ...options });
  const { value, pending, active, dpmOrder, ...counts } = coordinator;
  const context = {
    profile,
    ...counts,
    pending: List(pending),
    active: List(active),
    listed: ImmutableSet([...pending, ...active]),
    pmRanks: ImmutableMap(dpmOrder.map((device, rank) => [device, rank] as const)),
    nextPmRank: dpmOrder.length,
  };
  return {
    coordinator: coordinatorMachine.resolveState({ value, context }),
    worker: workerMachine.resolveState({
      value: worker.value,
      context: { kickedAgain: worker.kickedAgain },
    }),
    devices: saved.devices.map(({ value, context, record, activatedBy }) => ({
      record,
      snapshot: deviceMachine.resolveState({ value, context: { profile, ...context } }),
      activatedBy,
    })),
    drivers: saved.drivers.map((driver) => ({
      ...driver,
      unvisited: driver.unvisited && List(driver.unvisited),
      bound: List(driver.bound),
    })),
    threads: saved.threads.map((thread) => ({ ...thread, stack: [...thread.stack] })),
    globals: {
      ...globals,
      inputs: List(globals.inputs),
      syncDeferred: OrderedSet(globals.syncDeferred),
      orphanedNodes: ImmutableMap(globals.orphanedNodes),
    },
    progress: saved.progress,
  };
}

export function restore(snapshot: unknown): Checkpoint {
  const { format, version } = (snapshot ?? {}) as { format?: unknown; version?: unknown };
  if (format !== FORMAT) throw new InputError("this is not a persisted snapshot of a driver core");
  if (version !== VERSION) {
    throw new InputError(
      `the snapshot has version ${version}, and this release reads version ${VERSION}; upgrade reprobe`,
    );
  }
  const { rules = 1 } = (snapshot as Partial<Persisted>).options ?? {};
  if (!EDITIONS.includes(rules))
    throw new InputError(
      `the snapshot was made under rules ${rules}, which this release lacks; upgrade reprobe`,
    );
  try {
    const { seed, atRest, reasons, fork } = snapshot as Persisted;
    const state = revive(snapshot as Persisted);
    return { state, statuses: statusesOf(state, new Map(reasons)), seed, atRest, fork };
  } catch (error) {
    throw new InputError(`the snapshot is damaged: ${error instanceof Error ? error.message : error}`);
  }
}
