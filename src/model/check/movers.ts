import type { Input } from "../../../machines/events.js";
import type { Call } from "../../../machines/kernel/call.js";
import { Catalogue } from "../../../machines/kernel/catalogue.js";
import type { Kernel } from "../../../machines/kernel/kernel.js";
import type { Irrelevant } from "../../../machines/kernel/state-key.js";
import { nextCall, type Thread, TIMEOUT, WORKER } from "../../../machines/kernel/thread.js";
import type { Profile } from "../../../machines/profiles.js";
import { type DeviceSpec, descendantsOf } from "../../../machines/specs.js";

/**
 * How a call commutes with all that other threads may yet do, after Lipton. One that is `local` does so both
 * ways, one that `acquires` can always be put off, and one that `releases` can always be brought forward.
 */
export type Mover = "local" | "acquires" | "releases" | "shared";

const ALWAYS: Partial<Record<Call["type"], Mover>> = {
  unlock: "releases",
  // These touch only the thread itself, or a device whose lock it holds.
  startAsyncProbe: "local",
  checkResources: "local",
  addSysfsLinks: "local",
  sleep: "local",
  returnFromProbe: "local",
  releaseResources: "local",
  removeSysfsLinks: "local",
  clearDriver: "local",
  noteRejection: "local",
  warnOfFailure: "local",
  callRemove: "local",
  endRetry: "local",
  // Starting early costs the worker at most one more run, over an empty list.
  startWork: "local",
  // Once these waits are over, no other thread can make them begin again.
  awaitCode: "local",
  awaitWorker: "local",
  awaitTimeout: "local",
};

/** Inputs that leave the drivers and buses as they are. */
const CALM: ReadonlySet<Input["type"]> = new Set(["add-device", "late-init", "settle", "timeout", "wait"]);

const localIf = (condition: boolean): Mover => (condition ? "local" : "shared");

/** A thread that has only late-init's last flush left does nothing more to others, whether or not that returns. */
function isAtItsEnd({ globals, threads }: Kernel, name: string): boolean {
  const stack = threads.get(name)?.stack ?? [];
  return (
    globals.inputs.size === 0 &&
    stack.every(({ call }) => call.type === "awaitWorker" || call.type === "finishInitcalls")
  );
}

/** The devices that more than one driver may come to match. */
function devicesWithRivals(devices: readonly DeviceSpec[], inputs: readonly Input[]): Set<string> {
  const catalogue = new Catalogue();
  for (const input of inputs) if (input.type === "add-driver") catalogue.addDriver(input.driver);
  return new Set(
    devices.flatMap((device) => ([...catalogue.driversFor(device)].length > 1 ? device.name : [])),
  );
}

/** Tells what kind of mover a thread's next call is, from what the scenario can and cannot go on to do. */
export class Movers {
  /** Nothing but a driver holds a probe back: there are no links, no match defers, probing is never blocked, and nobody waits for all probes. */
  private readonly isUngated: boolean;
  /**
   * Besides, nothing is ever unbound or removed, and so nobody waits for the probe count or for async
   * threads.
   */
  private readonly onlyGrows: boolean;
  /** Besides, only the main thread registers anything. */
  private readonly isFlat: boolean;
  /**
   * One thread at a time flushes the worker, and only just after a kick, so the worker's runs need no
   * counting.
   */
  private readonly flushesFollowKicks: boolean;
  private readonly calmInputs: number;
  /** Devices whose lock may be taken for a child's sake. */
  private readonly lockedParents: ReadonlySet<string>;
  /** What no longer tells states apart once threads move in this way. */
  readonly irrelevant: Irrelevant;

  /** `watchesStates`: invariants of the user's must see every change to a state, a list or the PM order. */
  constructor(
    private readonly profile: Profile,
    inputs: readonly Input[],
    private readonly watchesStates: boolean,
  ) {
    const specs = inputs.flatMap((input) =>
      input.type === "add-device" ? [input.device, ...descendantsOf(input.device)] : [],
    );
    const has = (...types: Input["type"][]) => inputs.some(({ type }) => types.includes(type));
    this.isUngated =
      !has("add-link", "block", "best-effort", "wait-for-root") &&
      !specs.some((spec) => spec.firmwareLinks || spec.probeLinks || spec.matchNeeds);
    this.onlyGrows =
      this.isUngated &&
      !has("unbind", "remove-device", "remove-driver", "remove-bus") &&
      !specs.some((spec) => spec.childrenFirst);
    this.isFlat = this.onlyGrows && !inputs.some(({ on }) => on) && !specs.some((spec) => spec.children);
    this.flushesFollowKicks = this.isUngated && !inputs.some(({ on }) => on);
    this.calmInputs = inputs.length - 1 - inputs.findLastIndex(({ type }) => !CALM.has(type));
    const locksParents =
      profile.locksEveryParent || inputs.some((input) => input.type === "add-bus" && input.bus.parentLock);
    this.lockedParents = new Set(specs.flatMap((spec) => (locksParents && spec.children ? spec.name : [])));

    const withRivals = devicesWithRivals(specs, inputs);
    this.irrelevant = {
      bindOrder: !has("remove-driver", "remove-bus"),
      links: this.isUngated,
      lastRun: this.flushesFollowKicks,
      call: (call) =>
        this.onlyGrows &&
        call.type === "tryDrivers" &&
        call.driver !== undefined &&
        !withRivals.has(call.device),
    };
  }

  /**
   * Whether a probe can do all its looking as soon as it starts, and bind as soon as it has looked.
   *
   * Where suppliers only ever bind, a look that fails would have failed earlier too. A probe that a later
   * look lets through has no use for the count that it noted, so it might as well have started later.
   */
  get looksAtOnce(): boolean {
    return this.onlyGrows && !this.watchesStates;
  }

  of(kernel: Kernel, thread: Thread): Mover {
    const call = nextCall(thread);
    // The main thread takes its next input.
    if (!call) return "local";
    switch (call.type) {
      case "perform":
        return localIf(
          call.input.type === "settle" ||
            (call.input.type === "add-device" && this.isFlat && !this.watchesStates),
        );
      case "lock":
        return this.isUncontested(kernel, thread, call.device) ? "local" : "acquires";
      case "retryNext": {
        const device = kernel.lists.active.first();
        if (device !== undefined)
          return localIf(!this.watchesStates && this.isUncontested(kernel, thread, device));
        // The look that ends a flush is a real choice: put off again and again, it is a livelock with the
        // flusher stuck.
        return localIf(
          this.flushesFollowKicks &&
            kernel.globals.flushes.every(({ runs, thread }) => runs > 1 || isAtItsEnd(kernel, thread)),
        );
      }
      case "flushWorker":
        return localIf(this.flushesFollowKicks);
      case "offerDriver":
        return localIf(this.isFlat);
      case "finishInitcalls":
        return localIf(this.isFlat && this.profile.deferredProbeTimeout !== 0);
      case "wake":
        return localIf(thread.name !== TIMEOUT);
      // Only the timeout's clock can start a thread when all have ended.
      case "awaitThreads":
        return localIf(!kernel.threads.has(TIMEOUT));
      case "queueAsyncProbe":
        return localIf(this.onlyGrows);
      case "tryDrivers":
        return localIf(this.irrelevant.call?.(call) === true || this.isCalm(kernel));
      case "callProbe":
        return localIf(this.isCalm(kernel));
      case "lookAtSupplier":
        return localIf(this.looksAtOnce);
      case "bindPins":
        return localIf(this.looksAtOnce || !kernel.device(call.device).spec.pins?.needs);
      case "checkSuppliers":
      case "resetLinks":
        return localIf(this.isUngated);
      case "finishAdding":
        return localIf(this.isUngated && kernel.device(call.device).parent === null);
      case "endProbe":
        return call.result === "EPROBE_DEFER" || this.watchesStates ? "shared" : "releases";
      default:
        return ALWAYS[call.type] ?? "shared";
    }
  }

  /** From here on the drivers and buses stay as they are. */
  private isCalm({ globals, threads }: Kernel): boolean {
    if (!this.onlyGrows || globals.inputs.size > this.calmInputs) return false;
    for (const { stack } of threads.values()) {
      for (const { call } of stack) if (call.type === "perform" && !CALM.has(call.input.type)) return false;
    }
    return true;
  }

  /** No other thread has business with the device, or can come to have any before this one has moved. */
  private isUncontested(kernel: Kernel, thread: Thread, device: string): boolean {
    if (this.lockedParents.has(device)) return false;
    if (!this.isCalm(kernel) || (thread.name !== WORKER && kernel.lists.listed.has(device))) return false;
    for (const { unvisited } of kernel.drivers.values()) if (unvisited?.includes(device)) return false;
    for (const other of kernel.threads.values()) {
      if (other === thread) continue;
      for (const { call } of other.stack) if ("device" in call && call.device === device) return false;
    }
    return true;
  }
}
