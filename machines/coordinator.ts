import { Map as ImmutableMap, Set as ImmutableSet, List } from "immutable";
import { assign, type SnapshotFrom, setup } from "xstate";
import type { Fact } from "./events.js";
import { type MachineInput, profileIn } from "./machine-input.js";
import { type OutputOf, output } from "./output.js";
import { portable } from "./portable.js";
import type { Profile } from "./profiles.js";

export interface CoordinatorContext {
  readonly profile: Profile;
  readonly pending: List<string>;
  readonly active: List<string>;
  /** The devices on either list. */
  readonly listed: ImmutableSet<string>;
  readonly triggerCount: number;
  readonly probeCount: number;
  /** defer_all_probes */
  readonly blocked: boolean;
  /** dpm_list, as a rank for each device, so that a move to the tail touches one entry. */
  readonly pmRanks: ImmutableMap<string, number>;
  readonly nextPmRank: number;
}

/** Each is one critical section of the kernel's. */
export type CoordinatorEvent =
  | { readonly type: "late-init" | "initcalls-done" | "timeout" | "block" | "unblock" }
  | { readonly type: "trigger" | "begin-probe" }
  /** `noted` is the trigger count from the start of a probe that deferred. */
  | { readonly type: "end-probe"; readonly device: string; readonly noted: number | null }
  | { readonly type: "defer" | "undefer" | "forget"; readonly device: string }
  /** Both move `devices` to the tail of the PM order. `take` also takes the first active device. */
  | { readonly type: "take" | "reorder"; readonly devices: readonly string[] };

type Report = Fact<
  "list.added" | "list.removed" | "trigger.ignored" | "trigger.repeated" | "retries.enabled"
>;

const outputs = {
  report: output<{ readonly fact: Report }>,
  /** Tells the devices that a trigger has moved them to the active list. */
  activate: output<{ readonly devices: List<string> }>,
  kickWorker: output,
};

export type CoordinatorOutput = OutputOf<typeof outputs>;

// xstate/graph tries each event with nothing but its type.
const deviceOf = (event: CoordinatorEvent): string => ("device" in event ? event.device : "");
const devicesOf = (event: CoordinatorEvent) => ("devices" in event ? event.devices : []);

function movedToTail({ pmRanks, nextPmRank }: CoordinatorContext, event: CoordinatorEvent) {
  for (const device of devicesOf(event)) pmRanks = pmRanks.set(device, nextPmRank++);
  return { pmRanks, nextPmRank };
}

const coordinator = setup({
  types: { context: {} as CoordinatorContext, events: {} as CoordinatorEvent, input: {} as MachineInput },
  actions: {
    ...outputs,
    holdProbeCount: assign(({ context }) => ({ probeCount: context.probeCount + 1 })),
    dropProbeCount: assign(({ context }) => ({ probeCount: context.probeCount - 1 })),
    countAndSplice: assign(({ context: { triggerCount, pending, active } }) => ({
      triggerCount: triggerCount + 1,
      active: active.concat(pending),
      pending: List<string>(),
    })),
    addToPending: assign(({ context: { pending, listed }, event }) => ({
      pending: pending.push(deviceOf(event)),
      listed: listed.add(deviceOf(event)),
    })),
    removeFromLists: assign(({ context: { pending, active, listed }, event }) => {
      const without = (list: List<string>) => {
        const index = list.indexOf(deviceOf(event));
        return index < 0 ? list : list.remove(index);
      };
      return { pending: without(pending), active: without(active), listed: listed.remove(deviceOf(event)) };
    }),
    takeFirstActive: assign(({ context, event }) => ({
      active: context.active.shift(),
      listed: context.listed.remove(context.active.first("")),
      ...movedToTail(context, event),
    })),
    moveToPmTail: assign(({ context, event }) => movedToTail(context, event)),
    removeFromPm: assign(({ context, event }) => ({ pmRanks: context.pmRanks.remove(deviceOf(event)) })),
    block: assign({ blocked: true }),
    unblock: assign({ blocked: false }),
  },
  guards: {
    isListed: ({ context, event }) => context.listed.has(deviceOf(event)),
    isUnlisted: ({ context, event }) => !context.listed.has(deviceOf(event)),
    /** A supplier may have bound after the probe looked at it, and triggered before the device was listed. */
    countMoved: ({ context, event }) =>
      event.type === "end-probe" &&
      event.noted !== null &&
      event.noted !== context.triggerCount &&
      context.profile.rechecksTriggerCount &&
      !context.blocked,
  },
});

interface Args {
  readonly context: CoordinatorContext;
  readonly event: CoordinatorEvent;
}

const report = (fact: (device: string) => Report) =>
  ({ type: "report", params: ({ event }: Args) => ({ fact: fact(deviceOf(event)) }) }) as const;

/** driver_deferred_probe_trigger() */
const trigger = [
  { type: "activate", params: ({ context }: Args) => ({ devices: context.pending }) },
  "countAndSplice",
  "kickWorker",
] as const;

/** The globals of dd.c and the PM list, and the phases of a boot that decide what a trigger does. */
const machine = coordinator.createMachine({
  id: "coordinator",
  context: ({ input }) => ({
    profile: profileIn(input),
    pending: List(),
    active: List(),
    listed: ImmutableSet(),
    triggerCount: 0,
    probeCount: 0,
    blocked: false,
    pmRanks: ImmutableMap(),
    nextPmRank: 0,
  }),
  initial: "earlyBoot",
  states: {
    earlyBoot: {
      on: {
        // The count cannot move in this state, so the recheck in `end-probe` never triggers either.
        trigger: { actions: report(() => ({ type: "trigger.ignored" })) },
        "late-init": { target: "lateInit", actions: report(() => ({ type: "retries.enabled" })) },
      },
    },
    lateInit: { on: { "initcalls-done": "awaitingDrivers" } },
    awaitingDrivers: { on: { timeout: "timedOut" } },
    timedOut: {},
  },
  on: {
    trigger: { actions: trigger },
    "begin-probe": { actions: "holdProbeCount" },
    "end-probe": [
      {
        guard: "countMoved",
        actions: [report((device) => ({ type: "trigger.repeated", device })), ...trigger, "dropProbeCount"],
      },
      { actions: "dropProbeCount" },
    ],
    // driver_deferred_probe_add()
    defer: {
      guard: "isUnlisted",
      actions: ["addToPending", report((device) => ({ type: "list.added", device }))],
    },
    // driver_deferred_probe_del()
    undefer: {
      guard: "isListed",
      actions: ["removeFromLists", report((device) => ({ type: "list.removed", device }))],
    },
    take: { actions: "takeFirstActive" },
    reorder: { actions: "moveToPmTail" },
    forget: { actions: "removeFromPm" },
    block: { actions: "block" },
    unblock: { actions: "unblock" },
  },
});

export const coordinatorMachine = portable(machine);

export type CoordinatorSnapshot = SnapshotFrom<typeof coordinatorMachine>;

/** dpm_list: parents and suppliers first. Devices are suspended in the reverse of this. */
export function pmOrderOf({ pmRanks }: CoordinatorContext): string[] {
  return [...pmRanks].sort(([, a], [, b]) => a - b).map(([device]) => device);
}
