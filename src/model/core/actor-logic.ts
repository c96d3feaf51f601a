import type { ActorLogic, AnyActorScope, NonReducibleUnknown, Snapshot } from "xstate";
import type { CoreEvent, Input } from "../../../machines/events.js";
import { initialState } from "../../../machines/kernel/state.js";
import { profileOf } from "../../../machines/profiles.js";
import type { DriverSpec } from "../../../machines/specs.js";
import { checkOptions, type RunOptions, refuseOtherOptions } from "../scenario/options.js";
import { planOf } from "../scenario/plan.js";
import type { Scenario } from "../scenario/schema.js";
import { type CoreState, coreStateOf } from "./core-state.js";
import { type Checkpoint, Engine } from "./engine.js";
import { type HostInput, plainInput } from "./host-input.js";
import { persist, restore } from "./persisted.js";
import type { Probe } from "./probe.js";

export interface DriverCoreOptions extends RunOptions {
  /** Played from the start. Inputs that are sent to the core come after its steps. */
  readonly scenario?: Scenario | undefined;
  /** Code for the drivers of these names. It is not persisted, so pass it again to restore. */
  readonly probes?: Readonly<Record<string, Probe>> | undefined;
  /** Starts paused, and so moves only when it is sent `step` or `resume`. */
  readonly paused?: boolean | undefined;
  /** Real time to wait whenever a device has changed state, so that a person can follow. */
  readonly paceMs?: number | undefined;
  /** The kinds of event that a parent actor is sent. All, unless given. */
  readonly forward?: readonly CoreEvent["type"][] | undefined;
}

/** What a host sends to the core. `step` pauses it and runs it up to its next event. */
export type CoreInput = HostInput | { readonly type: "step" | "pause" | "resume" };

/** What a parent actor receives: the core's event, with the `id` of the core that it came from. */
export type ForwardedEvent = CoreEvent & { readonly core: string };

export type CoreSnapshot = Snapshot<undefined> & {
  readonly context: CoreState;
  /** Nothing more will happen until the next input. */
  readonly atRest: boolean;
};

export type DriverCoreLogic = ActorLogic<
  CoreSnapshot,
  CoreInput,
  NonReducibleUnknown,
  AnyActorScope["system"],
  CoreEvent
>;

/** What an actor keeps beside its snapshots. As with a machine's children, this part is alive. */
interface Instance {
  readonly from: Checkpoint;
  engine?: Engine;
  paused: boolean;
  /** A `CONTINUE` is on its way. */
  isDue: boolean;
  /** It is about to be stopped, and does no more until then. */
  isHalted?: boolean;
  isStopped?: boolean;
  released?: Promise<void> | undefined;
}

const instances = new WeakMap<CoreSnapshot, Instance>();

const CONTINUE = { type: "reprobe.continue" } as const;
const WAKE = { type: "reprobe.wake" } as const;
type Received = CoreInput | typeof CONTINUE | typeof WAKE | { readonly type: "xstate.stop" };

export const isControl = ({ type }: { readonly type: string }): boolean =>
  type === "step" || type === "pause" || type === "resume";

/** A run goes in slices, so that its events get out, and others' events get in, as it goes. */
const SLICE_EVENTS = 512;

const WORTH_A_PAUSE: ReadonlySet<CoreEvent["type"]> = new Set([
  "probe.started",
  "probe.returned",
  "probe.ended",
  "trigger.fired",
  "device.unbound",
]);

function snapshotOf(instance: Instance): CoreSnapshot {
  const status = instance.isStopped ? ("stopped" as const) : ("active" as const);
  const { engine, from } = instance;
  const context = engine?.state() ?? coreStateOf(from.state);
  const snapshot = { status, output: undefined, error: undefined, context, atRest: (engine ?? from).atRest };
  instances.set(snapshot, instance);
  return snapshot;
}

function stop(instance: Instance): void {
  instance.isStopped = true;
  instance.released = instance.engine?.stop();
}

/**
 * XState stops an actor only after the transition that it is in. This ends that transition at its next step.
 */
export function halt(snapshot: CoreSnapshot): void {
  const instance = instances.get(snapshot);
  if (instance) instance.isHalted = true;
}

/** Resolves when a core that has been stopped has released everything. */
export const whenReleased = (snapshot: CoreSnapshot): Promise<void> =>
  instances.get(snapshot)?.released ?? Promise.resolve();

/** The driver core as XState actor logic, to invoke, to spawn or to pass to `createActor`. */
export function driverCore(options: DriverCoreOptions = {}): DriverCoreLogic {
  refuseOtherOptions(options, "scenario", "probes", "paused", "paceMs", "forward");
  const { scenario, probes = {}, paused = false, paceMs = 0 } = options;
  const plan = scenario ? planOf(scenario, options) : { options: checkOptions(options), inputs: [] };
  const forward = options.forward && new Set(options.forward);
  const sentCode = new WeakMap<DriverSpec, Probe>();
  const probeOf = (driver: DriverSpec) =>
    sentCode.get(driver) ?? (Object.hasOwn(probes, driver.name) ? probes[driver.name] : undefined);

  function withCode(input: Input, code?: Probe): Input {
    if (input.type !== "add-driver") return input;
    if (code) sentCode.set(input.driver, code);
    const isNamed = input.driver.probe === undefined && probeOf(input.driver);
    return isNamed ? { ...input, driver: { ...input.driver, probe: "code" } } : input;
  }

  function advance(instance: Instance, engine: Engine, scope: AnyActorScope): void {
    const { self, system } = scope;
    const { events, more } = engine.advance((events) => {
      if (instance.isHalted) return true;
      if (instance.paused) return events.length > 0;
      return paceMs > 0 ? events.some(({ type }) => WORTH_A_PAUSE.has(type)) : events.length >= SLICE_EVENTS;
    });
    scope.defer(() => {
      for (const event of events) {
        if (instance.isHalted) return;
        scope.emit(event);
        if (forward?.has(event.type) !== false) self._parent?.send({ ...event, core: self.id });
      }
    });
    if (!more || instance.paused) return;
    instance.isDue = true;
    if (paceMs > 0) system.scheduler.schedule(self, self, CONTINUE, paceMs, undefined);
    else self.send(CONTINUE);
  }

  /** False for an event that is none of the core's business, such as the end of a probe's actor. */
  function receive(instance: Instance, engine: Engine, event: Received, scope: AnyActorScope): boolean {
    if (event.type.startsWith("xstate.")) return false;
    if (event.type === CONTINUE.type) instance.isDue = false;
    else if (isControl(event)) instance.paused = event.type !== "resume";
    else if (event.type !== WAKE.type) {
      const { input, code } = plainInput(event);
      engine.submit([withCode(input, code)]);
    }
    if (event.type === "step" || !(instance.paused || instance.isDue)) advance(instance, engine, scope);
    return true;
  }

  return {
    getInitialSnapshot() {
      const state = initialState(
        profileOf(plan.options),
        plan.inputs.map((input) => withCode(input)),
      );
      const from = { state, seed: plan.options.seed, atRest: !scenario };
      return snapshotOf({ from, paused, isDue: false });
    },

    restoreSnapshot: (persisted) => snapshotOf({ from: restore(persisted), paused, isDue: false }),

    getPersistedSnapshot(snapshot) {
      const { status, output, error } = snapshot;
      const instance = instances.get(snapshot);
      const saved = instance && persist(instance.engine?.checkpoint() ?? instance.from);
      return { status, output, error, ...saved } as Snapshot<undefined>;
    },

    start(snapshot, scope) {
      const instance = instances.get(snapshot) as Instance;
      const wake = () => instance.isStopped || (scope as AnyActorScope).self.send(WAKE);
      instance.engine = new Engine(instance.from, scope, probeOf, wake);
      wake();
    },

    transition(snapshot, event: Received, scope) {
      const instance = instances.get(snapshot);
      if (!instance?.engine || instance.isStopped) return snapshot;
      try {
        if (event.type === "xstate.stop") stop(instance);
        else if (!receive(instance, instance.engine, event, scope)) return snapshot;
      } catch (error) {
        // XState tells an actor nothing more once it has thrown, so this is the only chance to clean up.
        stop(instance);
        throw error;
      }
      return snapshotOf(instance);
    },
  };
}
