import { Map as ImmutableMap, List, OrderedSet } from "immutable";
import { initialTransition } from "xstate";
import { type CoordinatorSnapshot, coordinatorMachine } from "../coordinator.js";
import type { DeviceSnapshot } from "../device.js";
import type { Input } from "../events.js";
import type { Profile } from "../profiles.js";
import type { BusSpec } from "../specs.js";
import { type WorkerSnapshot, workerMachine } from "../worker.js";
import type { DeviceRecord, DriverRecord, NodeRecord } from "./records.js";
import { MAIN, type Thread } from "./thread.js";

/** The kernel's few variables that belong to no actor, device or driver. Replaced, never changed. */
export interface Globals {
  readonly buses: readonly BusSpec[];
  readonly driversAdded: number;
  /** fw_devlink_best_effort */
  readonly bestEffort: boolean;
  /** Inputs that the main thread has yet to take. */
  readonly inputs: List<Input>;
  /** Threads in flush_work(), with the number of the worker's runs that each still waits for. */
  readonly flushes: readonly { readonly thread: string; readonly runs: number }[];
  /** Suppliers whose `sync_state` is held back until late-init. */
  readonly syncDeferred: OrderedSet<string>;
  /** By the name of the device that has gone. */
  readonly orphanedNodes: ImmutableMap<string, NodeRecord>;
}

/** How far a run has come. None of it decides what happens next. */
export interface Progress {
  seq: number;
  steps: number;
  time: number;
  /** The thread that took the last step. */
  thread: string;
}

export interface DeviceState {
  readonly record: DeviceRecord;
  readonly snapshot: DeviceSnapshot;
  /** The trigger that last moved it to the active list, which is the cause of its retry. */
  readonly activatedBy: number | null;
}

/** Everything that there is to know about a kernel between two steps. */
export interface KernelState {
  readonly coordinator: CoordinatorSnapshot;
  readonly worker: WorkerSnapshot;
  /** In the order of registration. */
  readonly devices: readonly DeviceState[];
  readonly drivers: readonly DriverRecord[];
  readonly threads: readonly Thread[];
  readonly globals: Globals;
  readonly progress: Progress;
}

export function initialState(profile: Profile, inputs: readonly Input[] = []): KernelState {
  return {
    coordinator: initialTransition(coordinatorMachine, profile)[0],
    worker: initialTransition(workerMachine)[0],
    devices: [],
    drivers: [],
    threads: [{ name: MAIN, stack: [], wakeAt: 0 }],
    globals: {
      buses: [],
      driversAdded: 0,
      bestEffort: false,
      inputs: List(inputs),
      flushes: [],
      syncDeferred: OrderedSet(),
      orphanedNodes: ImmutableMap(),
    },
    progress: { seq: 0, steps: 0, time: 0, thread: MAIN },
  };
}
