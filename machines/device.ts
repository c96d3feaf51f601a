import { assign, initialTransition, type SnapshotFrom, setup } from "xstate";
import type { ProbeResult } from "./errno.js";
import type { Fact } from "./events.js";
import { type MachineInput, profileIn } from "./machine-input.js";
import { type OutputOf, output } from "./output.js";
import { portable } from "./portable.js";
import type { Profile } from "./profiles.js";

/** The facts that move a device. They are the log's own, so a log can be played to this machine. */
export const DEVICE_FACTS = [
  "probe.started",
  "probe.held",
  "probe.best-effort",
  "resources.leftover",
  "pins.bound",
  "pins.failed",
  "sysfs.added",
  "sysfs.failed",
  "probe.returned",
  "device.bound",
  "driver.cleared",
  "probe.ended",
  "device.unbound",
  "list.added",
  "list.removed",
  "trigger.fired",
  "worker.retrying",
] as const;

/** Ends a stage that had nothing to report. */
export const PASSED = { type: "passed" } as const;

export type DeviceEvent = Fact<(typeof DEVICE_FACTS)[number]> | typeof PASSED;

export type DeviceState = "unbound" | "probing" | "bound" | "deferred-pending" | "deferred-active";

export interface DeviceContext {
  readonly profile: Profile;
  /** Where the coordinator has it. A device stays listed while a newly added driver probes it. */
  readonly list: "none" | "pending" | "active";
  /** How the probe in progress is going. */
  readonly result: ProbeResult;
  /** Whether the core, and not the driver's probe, gave that result. */
  readonly byCore: boolean;
  /** It goes on without a supplier, so whatever its driver fails with counts as a deferral. */
  readonly bestEffort: boolean;
}

export interface Outcome {
  readonly result: ProbeResult;
  /** The bus's remaining drivers do not get their turn. */
  readonly endsSearch: boolean;
}

/** What a device asks its thread to do. Each is carried out by the call of that name in `calls/`. */
const outputs = {
  checkSuppliers: output,
  checkResources: output,
  bindPins: output,
  addSysfsLinks: output,
  callProbe: output,
  bindDriver: output,
  trigger: output,
  releaseResources: output,
  removeSysfsLinks: output,
  resetLinks: output,
  clearDriver: output,
  joinPendingList: output,
  noteRejection: output<Outcome>,
  warnOfFailure: output<Outcome>,
  endProbe: output<Outcome>,
};

export type DeviceOutput = OutputOf<typeof outputs>;

const outcome = ({ context: { result, byCore, profile } }: { context: DeviceContext }): Outcome => ({
  result,
  endsSearch: byCore && profile.coreErrorEndsSearch,
});
const noteRejection = { type: "noteRejection", params: outcome } as const;
const warnOfFailure = { type: "warnOfFailure", params: outcome } as const;
const endProbe = { type: "endProbe", params: outcome } as const;

const followLists = {
  "list.added": { actions: "onPendingList" },
  "trigger.fired": { actions: "onActiveList" },
  "worker.retrying": { actions: "offLists" },
  "list.removed": { actions: "offLists" },
} as const;

/** A device that is left without a driver goes to wherever the lists have it by now. */
const backToLists = [
  { guard: "isPending", target: "#device.deferred-pending" },
  { guard: "isActive", target: "#device.deferred-active" },
  { target: "#device.unbound" },
] as const;

/** The `probe_failed` path, in the kernel's order. */
const fail = [
  {
    guard: "releasesResourcesFirst",
    target: "cleaningUp",
    actions: ["noteResult", "releaseResources", "removeSysfsLinks"],
  },
  { target: "cleaningUp", actions: ["noteResult", "removeSysfsLinks", "resetLinks", "releaseResources"] },
] as const;

/** ENODEV and ENXIO only mean "not mine", so they pass quietly. */
const afterCleanup = [
  { guard: "deferred", target: "joiningList" },
  { guard: "rejected", target: "ending", actions: noteRejection },
  { target: "ending", actions: warnOfFailure },
] as const;

/**
 * One device. `probing` is driver_probe_device() and really_probe(): each stage asks for one thing and waits
 * for the fact that answers it. Other threads can run between any two stages.
 */
const machine = setup({
  types: { context: {} as DeviceContext, events: {} as DeviceEvent, input: {} as MachineInput },
  actions: {
    ...outputs,
    onPendingList: assign({ list: "pending" }),
    onActiveList: assign({ list: "active" }),
    offLists: assign({ list: "none" }),
    noteBestEffort: assign({ bestEffort: true }),
    noteResult: assign(({ context, event }) => {
      const byCore = event.type !== "probe.returned";
      const defers = byCore ? event.type === "probe.held" : context.bestEffort;
      return { result: defers ? "EPROBE_DEFER" : "result" in event ? event.result : "EBUSY", byCore };
    }),
    forgetResult: assign({ result: "OK", byCore: false, bestEffort: false }),
  },
  guards: {
    isPending: ({ context }) => context.list === "pending",
    isActive: ({ context }) => context.list === "active",
    succeeded: ({ event }) => "result" in event && event.result === "OK",
    deferred: ({ context }) => context.result === "EPROBE_DEFER",
    rejected: ({ context }) => context.result === "ENODEV" || context.result === "ENXIO",
    refusesLeftovers: ({ context }) => context.profile.refusesLeftovers,
    releasesResourcesFirst: ({ context }) => context.profile.releasesResourcesFirst,
  },
}).createMachine({
  id: "device",
  context: ({ input }) => ({
    profile: profileIn(input),
    list: "none",
    result: "OK",
    byCore: false,
    bestEffort: false,
  }),
  initial: "unbound",
  states: {
    unbound: {
      entry: "offLists",
      on: { "probe.started": "probing", "list.added": "deferred-pending" },
    },
    probing: {
      initial: "checkingSuppliers",
      exit: "forgetResult",
      on: followLists,
      states: {
        checkingSuppliers: {
          entry: "checkSuppliers",
          on: {
            passed: "checkingResources",
            "probe.best-effort": { target: "checkingResources", actions: "noteBestEffort" },
            "probe.held": { target: "joiningList", actions: "noteResult" },
          },
        },
        checkingResources: {
          entry: "checkResources",
          on: {
            passed: "bindingPins",
            "resources.leftover": [
              { guard: "refusesLeftovers", target: "ending", actions: ["noteResult", warnOfFailure] },
              { target: "bindingPins" },
            ],
          },
        },
        bindingPins: {
          entry: "bindPins",
          on: { passed: "addingSysfs", "pins.bound": "addingSysfs", "pins.failed": fail },
        },
        addingSysfs: {
          entry: "addSysfsLinks",
          on: { passed: "calling", "sysfs.added": "calling", "sysfs.failed": fail },
        },
        calling: {
          entry: "callProbe",
          on: {
            // Neither the bus nor the driver has a probe.
            passed: "binding",
            "probe.returned": [{ guard: "succeeded", target: "binding" }, ...fail],
          },
        },
        binding: {
          entry: "bindDriver",
          on: { "device.bound": { target: "#device.bound", actions: ["trigger", endProbe] } },
        },
        cleaningUp: {
          entry: "clearDriver",
          on: { passed: afterCleanup, "driver.cleared": afterCleanup },
        },
        joiningList: {
          entry: "joinPendingList",
          on: { passed: "ending" },
        },
        ending: {
          entry: endProbe,
          on: { "probe.ended": backToLists },
        },
      },
    },
    bound: {
      // An autoprobe link lists even a consumer that is bound, and the worker then finds nothing to do.
      on: { ...followLists, "device.unbound": backToLists },
    },
    "deferred-pending": {
      entry: "onPendingList",
      on: { "trigger.fired": "deferred-active", "probe.started": "probing", "list.removed": "unbound" },
    },
    "deferred-active": {
      entry: "onActiveList",
      on: { "worker.retrying": "unbound", "probe.started": "probing", "list.removed": "unbound" },
    },
  },
});

export const deviceMachine = portable(machine);

export type DeviceSnapshot = SnapshotFrom<typeof deviceMachine>;

export const stateOf = ({ value }: DeviceSnapshot): DeviceState =>
  typeof value === "string" ? value : "probing";

const unbound = new WeakMap<Profile, DeviceSnapshot>();

/** The snapshot that every device of a run starts from. */
export function unboundDevice(profile: Profile): DeviceSnapshot {
  const snapshot = unbound.get(profile) ?? initialTransition(deviceMachine, profile)[0];
  unbound.set(profile, snapshot);
  return snapshot;
}
