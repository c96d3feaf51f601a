import type { AnyActor, AnyActorScope, AnyEventObject, Subscription } from "xstate";
import type { CoreEvent } from "../../../machines/events.js";
import { interpose, parentOf, sendFrom } from "../../../machines/xstate-private.js";
import { copyOfEvent } from "../event-log/write-log.js";
import type { Settings } from "./core-options.js";
import { type CoreSnapshot, restingSnapshotOf, snapshotOf } from "./core-snapshot.js";
import { Engine, type Moment } from "./engine.js";
import { Family } from "./family.js";
import { isControl, isCoreInput, plainInput } from "./host-input.js";

const CONTINUE = { type: "reprobe.continue" } as const;
const WAKE = { type: "reprobe.wake" } as const;

/** A run goes in slices, so that its events get out, and others' events get in, as it goes. */
const SLICE_EVENTS = 512;

const WORTH_A_PAUSE: ReadonlySet<CoreEvent["type"]> = new Set([
  "probe.started",
  "probe.returned",
  "probe.ended",
  "trigger.fired",
  "device.unbound",
]);

/** What an actor keeps beside its snapshots. As with a machine's children, this part is alive. */
export class LiveCore {
  private family: Family;
  private engine: Engine | undefined;
  private untilEnd: Subscription | undefined;
  private paceTimer: unknown;
  /** A `CONTINUE` is on its way. */
  private isDue = false;
  private isHalted = false;
  private isAdvancing = false;
  /** What probes have sent to their parent during a slice, each with the `seq` that it is to follow. */
  private readonly relays: { readonly after: number; readonly event: AnyEventObject }[] = [];
  isRunning = false;
  /** Resolves when a core that has been stopped has released everything. */
  released: Promise<void> = Promise.resolve();

  constructor(
    private readonly scope: AnyActorScope,
    private readonly settings: Settings,
    private moment: Moment,
    private paused: boolean,
  ) {
    this.family = this.newFamily();
  }

  private newFamily(): Family {
    const { moment } = this;
    return new Family(this.self, () => moment.checkpoint().state);
  }

  private get self(): AnyActor {
    return this.scope.self as AnyActor;
  }

  firstSnapshot(): CoreSnapshot {
    return restingSnapshotOf(this.moment, this.family, this.paused);
  }

  start(): void {
    const { self, settings } = this;
    this.isRunning = true;
    this.isDue = false;
    if (this.family.hasEnded) this.family = this.newFamily();
    this.engine ??= new Engine(this.moment, {
      actors: (thread) => this.family.actors(thread),
      probeOf: settings.probeOf,
      parent: interpose(self, (event) => this.hearFromProbe(event)),
      wake: () => this.post(WAKE),
      clock: settings.hostClock ? self.clock : undefined,
    });
    this.untilEnd = self.subscribe({ complete: () => this.end() });
    this.post(WAKE);
  }

  /** Undefined for an event that is none of the core's business. */
  receive(event: AnyEventObject): CoreSnapshot | undefined {
    const { engine } = this;
    if (event.type === "xstate.stop") return this.suspend();
    if (!engine || event.type.startsWith("xstate.")) return undefined;
    try {
      if (event.type === CONTINUE.type) this.isDue = false;
      else if (isControl(event)) this.paused = event.type !== "resume";
      else if (event.type !== WAKE.type) {
        const { input, code } = plainInput(event);
        engine.submit(this.settings.withCode(input, code));
      }
      if (event.type === "step" || !(this.paused || this.isDue)) this.advance(engine);
    } catch (error) {
      // XState tells an actor nothing more once it has thrown, so this is the only chance to clean up.
      this.end();
      throw error;
    }
    this.moment = engine.moment();
    return snapshotOf(this.moment, this.family, this.paused);
  }

  /** XState stops an actor only after the transition that it is in. This ends that transition at its next step. */
  halt(): void {
    this.isHalted = true;
  }

  /** Stops all that the core has set going. */
  end(): void {
    this.isRunning = false;
    this.untilEnd?.unsubscribe();
    this.family.stop();
    this.release();
  }

  /**
   * An ordinary stop goes on to complete the subscribers, and so to `end`. React drops them first, because it
   * may start the actor again: in StrictMode at once, and then the run goes on with nothing lost. If it has
   * not by the next microtask, probes and resources go, and a later start is as from a persisted snapshot.
   */
  private suspend(): CoreSnapshot {
    this.isRunning = false;
    this.cancelPace();
    queueMicrotask(() => this.isRunning || this.release());
    return snapshotOf(this.moment, this.family, this.paused, "stopped");
  }

  private release(): void {
    const { engine } = this;
    this.engine = undefined;
    this.cancelPace();
    if (engine) this.released = engine.stop();
  }

  private cancelPace(): void {
    if (this.paceTimer !== undefined) this.self.clock.clearTimeout(this.paceTimer);
    this.paceTimer = undefined;
  }

  private post(event: AnyEventObject): void {
    if (this.isRunning) sendFrom(this.self, this.self, event);
  }

  private isEnough(events: readonly CoreEvent[]): boolean {
    if (this.isHalted || this.paused) return true;
    if (this.settings.paceMs === 0) return events.length >= SLICE_EVENTS;
    return events.some(({ type }) => WORTH_A_PAUSE.has(type));
  }

  private advance(engine: Engine): void {
    this.isAdvancing = true;
    const { events, more } = engine.advance((events) => this.isEnough(events));
    this.isAdvancing = false;
    this.scope.defer(() => this.handOut(events));
    if (!more || this.paused) return;
    this.isDue = true;
    const { paceMs } = this.settings;
    if (paceMs > 0) this.paceTimer = this.self.clock.setTimeout(() => this.post(CONTINUE), paceMs);
    else this.post(CONTINUE);
  }

  private handOut(events: readonly CoreEvent[]): void {
    const { scope, self, settings } = this;
    const host = parentOf(self);
    for (const event of events) {
      if (this.isHalted) return;
      this.relayBefore(event.seq);
      scope.emit(event);
      if (host && settings.isForwarded(event)) sendFrom(self, host, copyOfEvent(event, self.id));
    }
    this.relayBefore(Number.POSITIVE_INFINITY);
  }

  /** A probe's parent is the core, which takes its own inputs and passes all else on to the host. */
  private hearFromProbe(event: AnyEventObject): void {
    if (event.type.startsWith("xstate.") || !this.isRunning) return;
    if (isCoreInput(event)) return this.post(event);
    this.relays.push({ after: this.engine?.seq ?? 0, event });
    if (!this.isAdvancing && this.relays.length === 1) this.relayBefore(Number.POSITIVE_INFINITY);
  }

  private relayBefore(seq: number): void {
    const { relays, self } = this;
    for (let next = relays[0]; next && next.after < seq; next = relays[0]) {
      relays.shift();
      const host = parentOf(self);
      if (host) sendFrom(self, host, next.event);
    }
  }
}
