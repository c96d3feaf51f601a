import type { ActorOptions, AnyActorLogic } from "xstate";
import type { Kernel } from "../../../machines/kernel/kernel.js";
import type { Thread } from "../../../machines/kernel/thread.js";

export type Clock = NonNullable<ActorOptions<AnyActorLogic>["clock"]>;

/** Makes each sleep of a thread last as long on a host's clock as it does in virtual time. */
export class SleepTimers {
  /** By thread: the end of the sleep that has been timed. */
  private readonly timed = new Map<string, number>();
  private readonly running = new Map<string, unknown>();

  constructor(
    private readonly clock: Clock,
    private readonly wake: () => void,
  ) {}

  get isIdle(): boolean {
    return this.running.size === 0;
  }

  isAsleep({ name, wakeAt }: Thread): boolean {
    return this.running.has(name) && this.timed.get(name) === wakeAt;
  }

  /** Times the sleeps that have begun since the last call. Virtual time must not have moved meanwhile. */
  update({ threads, progress }: Kernel): void {
    for (const [name, wakeAt] of this.timed) if (threads.get(name)?.wakeAt !== wakeAt) this.cancel(name);
    for (const { name, wakeAt } of threads.values()) {
      if (wakeAt <= progress.time || this.timed.has(name)) continue;
      const ring = () => {
        this.running.delete(name);
        this.wake();
      };
      this.timed.set(name, wakeAt);
      this.running.set(name, this.clock.setTimeout(ring, wakeAt - progress.time));
    }
  }

  stop(): void {
    for (const name of this.timed.keys()) this.cancel(name);
  }

  /** The next `update` times the thread anew. */
  cancel(name: string): void {
    if (this.running.has(name)) this.clock.clearTimeout(this.running.get(name));
    this.running.delete(name);
    this.timed.delete(name);
  }
}
