import type {
  ActorLogic,
  AnyActorRef,
  AnyActorScope,
  AnyEventObject,
  NonReducibleUnknown,
  Snapshot,
} from "xstate";
import type { CoreEvent } from "../../../machines/events.js";
import { initialState } from "../../../machines/kernel/state.js";
import { profileOf } from "../../../machines/profiles.js";
import { reportEmit } from "../../../machines/xstate-private.js";
import { checkOptions, refuseOtherOptions } from "../scenario/options.js";
import { planOf } from "../scenario/plan.js";
import { type DriverCoreOptions, settingsOf } from "./core-options.js";
import { type CoreSnapshot, momentOf, restingSnapshotOf } from "./core-snapshot.js";
import { type Moment, momentAt } from "./engine.js";
import { Family } from "./family.js";
import type { CoreInput } from "./host-input.js";
import { LiveCore } from "./live-core.js";
import { persist, restore } from "./persisted.js";
import { pureTransition } from "./pure-transition.js";
import { statusesOf } from "./statuses.js";

/** What a parent actor receives: the core's event, with the `id` of the core that it came from. */
export type ForwardedEvent = CoreEvent & { readonly core: string };

export type DriverCoreLogic = ActorLogic<
  CoreSnapshot,
  CoreInput,
  NonReducibleUnknown,
  AnyActorScope["system"],
  CoreEvent
>;

const cores = new WeakMap<AnyActorRef, LiveCore>();

/** Undefined unless the actor is a driver core. */
export const liveCoreOf = (actor: AnyActorRef): LiveCore | undefined => cores.get(actor);

/** A snapshot of no actor's. Its devices and coordinator never start, and show that moment. */
const detached = (moment: Moment, paused: boolean, status?: "stopped") =>
  restingSnapshotOf(moment, new Family(undefined, () => moment.checkpoint().state), paused, status);

/** The driver core as XState actor logic, to invoke, to spawn or to pass to `createActor`. */
export function driverCore(options: DriverCoreOptions = {}): DriverCoreLogic {
  refuseOtherOptions(options, "scenario", "probes", "paused", "paceMs", "hostClock", "forward");
  const { scenario, paused = false } = options;
  const plan = scenario ? planOf(scenario, options) : { options: checkOptions(options), inputs: [] };
  const settings = settingsOf(options);

  function firstSnapshot(moment: Moment, scope: AnyActorScope | undefined): CoreSnapshot {
    if (!scope) return detached(moment, paused);
    const core = new LiveCore(scope, settings, moment, paused);
    cores.set(scope.self, core);
    return core.firstSnapshot();
  }

  return {
    getInitialSnapshot(scope) {
      const inputs = plan.inputs.map((input) => settings.withCode(input));
      const state = initialState(profileOf(plan.options), inputs);
      const from = { state, statuses: statusesOf(state), seed: plan.options.seed, atRest: !scenario };
      return firstSnapshot(momentAt(from), scope);
    },

    restoreSnapshot: (saved, scope) => firstSnapshot(momentOf(saved) ?? momentAt(restore(saved)), scope),

    getPersistedSnapshot(snapshot) {
      const { status, output, error } = snapshot;
      const moment = momentOf(snapshot);
      return { status, output, error, ...(moment && persist(moment.checkpoint())) } as Snapshot<undefined>;
    },

    start({ status }, { self }) {
      if (status === "active") cores.get(self)?.start();
    },

    transition(snapshot, event: AnyEventObject, scope) {
      const core = cores.get(scope.self);
      if (core?.isRunning) return core.receive(event) ?? snapshot;
      const from = momentOf(snapshot);
      if (!from || snapshot.status !== "active") return snapshot;
      if (event.type === "xstate.stop") return detached(from, snapshot.paused, "stopped");
      if (event.type.startsWith("xstate.")) return snapshot;
      const next = pureTransition(from, snapshot.paused, event, settings);
      for (const emitted of next.events) reportEmit(scope, emitted);
      return detached(next.moment, next.paused);
    },
  };
}
