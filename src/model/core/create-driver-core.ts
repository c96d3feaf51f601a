import { type Observable, Subject } from "rxjs";
import type { Snapshot } from "xstate";
import type { CoreEvent } from "../../../machines/events.js";
import type { DeviceSpec } from "../../../machines/specs.js";
import { liveCoreOf } from "./actor-logic.js";
import type { DriverCoreOptions } from "./core-options.js";
import { type CoreActors, momentOf } from "./core-snapshot.js";
import type { CoreState } from "./core-state.js";
import { type CoreInput, type HostDriver, isControl, plainInput } from "./host-input.js";
import { createRoot, type SimulateOptions } from "./simulate.js";

export interface CreateDriverCoreOptions extends Omit<DriverCoreOptions, "forward">, SimulateOptions {
  /** What `persist()` or `snapshotAt()` returned, to go on from. */
  readonly snapshot?: Snapshot<unknown> | undefined;
}

export interface DriverCore extends CoreActors {
  /** Every event from the moment of subscription. It completes when the core stops. */
  readonly events$: Observable<CoreEvent>;
  readonly state: CoreState;
  addDevice(device: DeviceSpec): void;
  addDriver(driver: HostDriver): void;
  lateInit(): void;
  /** Any input, and `step`, `pause` and `resume`. A malformed one throws, and the core goes on without it. */
  send(input: CoreInput): void;
  /**
   * Resolves once the probe count is zero and no retry, async probe or input is outstanding. Rejects if that
   * can never be.
   */
  waitForDeviceProbe(): Promise<void>;
  /** The whole state as JSON data. */
  persist(): Snapshot<unknown>;
  /** Stops every actor and probe, and resolves when all managed resources are released. */
  stop(): Promise<void>;
}

function failureIn(event: CoreEvent): Error | undefined {
  if (event.type === "run.livelocked")
    return new Error(`probing never settles: ${event.devices.join(", ")} loop`);
  return event.type === "run.deadlocked"
    ? new Error(`these threads are deadlocked: ${event.threads.join(", ")}`)
    : undefined;
}

/**
 * A driver core for programs that have no XState system of their own. It starts with the first call that
 * could make it move, so whoever subscribes to `events$` before that sees the whole log.
 */
export function createDriverCore({ snapshot, ...options }: CreateDriverCoreOptions = {}): DriverCore {
  const actor = createRoot(options, snapshot);
  const first = actor.getSnapshot();
  if (first.status === "error") throw first.error;
  const live = liveCoreOf(actor);
  const isFork = momentOf(first)?.checkpoint().fork !== undefined;
  const events = new Subject<CoreEvent>();
  let failure: Error | undefined;
  let isStopped = false;
  actor.on("*", (event) => {
    failure = failureIn(event);
    events.next(event);
  });
  actor.subscribe({ error: (error) => events.error(error), complete: () => events.complete() });

  function send(input: CoreInput): void {
    if (isStopped) throw new Error(`cannot send "${input.type}" to a driver core that has been stopped`);
    // Checked here as well, so that a mistake is the caller's exception and not the end of the core.
    if (!isControl(input)) plainInput(input);
    // A fork takes its first input where the log was cut. Any other core first does what it has to do.
    if (!isFork) actor.start();
    actor.send(input);
    if (isFork && !isStopped) actor.start();
  }

  return {
    events$: events.asObservable(),
    get state() {
      return actor.getSnapshot().context;
    },
    device: first.device,
    get coordinator() {
      return first.coordinator;
    },
    addDevice: (device) => send({ type: "add-device", device }),
    addDriver: (driver) => send({ type: "add-driver", driver }),
    lateInit: () => send({ type: "late-init" }),
    send,
    async waitForDeviceProbe() {
      // A call from a probe or a subscriber comes in the middle of a transition, whose snapshot is not out
      // yet.
      await Promise.resolve();
      if (!isStopped) actor.start();
      if (!isStopped && !actor.getSnapshot().atRest) {
        await new Promise<void>((resolve, reject) => {
          const waiting = actor.subscribe({
            next({ atRest }) {
              if (!atRest) return;
              waiting.unsubscribe();
              resolve();
            },
            error: reject,
            complete: resolve,
          });
        });
      }
      if (failure) throw failure;
    },
    persist: () => actor.getPersistedSnapshot(),
    async stop() {
      isStopped = true;
      live?.halt();
      actor.stop();
      await Promise.resolve();
      // XState tells nobody of the end of an actor that never started.
      live?.end();
      events.complete();
      await live?.released;
    },
  };
}
