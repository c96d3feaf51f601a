import { type AnyActorLogic, type AnyActorRef, createActor } from "xstate";
import type { Answer } from "../../../machines/events.js";
import type { DriverCode } from "../../../machines/kernel/host.js";
import { stopChild } from "../../../machines/xstate-private.js";
import { isPromise, type Managed, releaseAll } from "./managed.js";
import type { Probe, ProbeContext } from "./probe.js";
import { Deferral, returned, thrown, type Verdict } from "./verdict.js";

/** One call of a probe, and what it holds until the device fails or is unbound. */
interface Attempt {
  readonly abort: AbortController;
  /** Those that its answer names, and that the kernel therefore releases. */
  readonly managed: Managed[];
  /** Those that were handed over after it had returned. */
  readonly late: Managed[];
  verdict: Verdict | undefined;
  releasing: Promise<void> | undefined;
}

export interface ProbeRunnerOptions {
  /** That of the probes that are actors. */
  readonly parent: AnyActorRef | undefined;
  probeOf(driver: string): Probe | undefined;
  isBound(device: string): boolean;
  /** Called when code that the kernel was waiting for has ended. */
  wake(): void;
}

/** Runs the host's probes and releases for a kernel, and keeps their failures from reaching it. */
export class ProbeRunner implements DriverCode {
  private readonly attempts = new Map<string, Attempt>();
  private readonly releases = new Set<Promise<void>>();
  private working = 0;

  constructor(private readonly options: ProbeRunnerOptions) {}

  get isIdle(): boolean {
    return this.working === 0 && this.releases.size === 0;
  }

  probe(device: string, driver: string): void {
    const attempt: Attempt = {
      abort: new AbortController(),
      managed: [],
      late: [],
      verdict: undefined,
      releasing: undefined,
    };
    this.attempts.set(device, attempt);
    this.working++;
    let isWaitedFor = false;
    const end = (verdict: Verdict) => {
      if (attempt.verdict) return;
      attempt.verdict = verdict;
      this.working--;
      if (isWaitedFor && !attempt.abort.signal.aborted) this.options.wake();
    };
    const succeed = (value: unknown) => end(returned(value, driver));
    const fail = (error: unknown) => end(thrown(error, driver));
    try {
      const probe = this.options.probeOf(driver);
      const context = this.contextFor(device, driver, attempt);
      if (!probe) throw new Error("its probe was not passed in `probes`");
      if (typeof probe !== "function") this.runActor(probe, context, succeed, fail);
      else {
        const value = probe(context);
        if (isPromise(value)) value.then(succeed, fail);
        else succeed(value);
      }
    } catch (error) {
      fail(error);
    }
    isWaitedFor = true;
  }

  isBusy(device: string): boolean {
    const attempt = this.attempts.get(device);
    return attempt !== undefined && (!attempt.verdict || attempt.releasing !== undefined);
  }

  takeAnswer(device: string): Answer {
    const attempt = this.attempts.get(device);
    if (!attempt?.verdict) throw new Error(`the probe of "${device}" has not answered`);
    if (attempt.verdict.result !== "OK") this.abort(device);
    return { ...attempt.verdict, resources: attempt.managed.map(({ name }) => name) };
  }

  release(device: string, resource: string): void {
    const attempt = this.attempts.get(device);
    // Resources that a description declares, or that came with a restored snapshot, have no code behind them.
    if (!attempt || attempt.managed.at(-1)?.name !== resource) return;
    this.releaseInTurn(attempt, attempt.managed.splice(-1));
  }

  /** The device's driver has failed, or is going. */
  abort(device: string): void {
    const attempt = this.attempts.get(device);
    attempt?.abort.abort();
    if (attempt) this.releaseInTurn(attempt, attempt.late);
  }

  forget(device: string): void {
    this.attempts.delete(device);
  }

  /** Aborts every probe and releases all that is held, device by device in the order given. */
  async stop(devices: readonly string[]): Promise<void> {
    for (const { abort } of this.attempts.values()) abort.abort();
    if (this.releases.size > 0) await Promise.all(this.releases);
    const attempts = devices.toReversed().flatMap((device) => this.attempts.get(device) ?? []);
    await releaseAll(attempts.flatMap(({ managed, late }) => [...managed.splice(0), ...late.splice(0)]));
  }

  private releaseInTurn(attempt: Attempt, stack: Managed[]): void {
    const done = attempt.releasing ? attempt.releasing.then(() => releaseAll(stack)) : releaseAll(stack);
    if (!done) return;
    attempt.releasing = done;
    this.releases.add(done);
    done.then(() => {
      if (attempt.releasing === done) attempt.releasing = undefined;
      this.releases.delete(done);
      this.options.wake();
    });
  }

  private contextFor(device: string, driver: string, attempt: Attempt): ProbeContext {
    const { isBound } = this.options;
    const { signal } = attempt.abort;
    return {
      device,
      driver,
      signal,
      isBound,
      need(...devices) {
        const missing = devices.find((supplier) => !isBound(supplier));
        if (missing !== undefined) throw new Deferral(String(missing));
      },
      manage(name, release) {
        if (typeof name !== "string" || typeof release !== "function")
          throw new TypeError("manage() takes a name and a function");
        // A probe that was cut off may still be at work. What it acquires then has no owner.
        if (signal.aborted) releaseAll([{ name, release }]);
        else (attempt.verdict ? attempt.late : attempt.managed).push({ name, release });
      },
    };
  }

  private runActor(
    logic: AnyActorLogic,
    input: ProbeContext,
    succeed: (value: unknown) => void,
    fail: (error: unknown) => void,
  ): void {
    const { parent } = this.options;
    const actor = createActor(logic, { parent, id: `probe:${input.device}`, input });
    input.signal.addEventListener("abort", () => stopChild(actor));
    actor.subscribe({ complete: () => succeed(actor.getSnapshot().output), error: fail });
    actor.start();
  }
}
