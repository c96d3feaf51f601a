import { type Answer, type CoreEvent, isInput } from "../../../machines/events.js";
import { bareActors } from "../../../machines/kernel/actors.js";
import { answering } from "../../../machines/kernel/host.js";
import { Kernel } from "../../../machines/kernel/kernel.js";
import { initialState, type KernelState } from "../../../machines/kernel/state.js";
import { MAIN } from "../../../machines/kernel/thread.js";
import { profileOf } from "../../../machines/profiles.js";
import { canRun, comeToRest, declareLivelock, step } from "../../../machines/step.js";
import { InputError } from "../../text/input-error.js";
import { checkInput } from "../scenario/check-input.js";
import { type EventLog, readLog } from "./read-log.js";
import { foldLog } from "./replay.js";

/** The first event that the machines do not repeat. */
export interface Divergence {
  readonly recorded: CoreEvent;
  /** What they did in its place. Null if they could do nothing there. */
  readonly actual: CoreEvent | null;
}

/** A kernel as near to an event of its log as it can be stopped. */
export interface Cut {
  readonly state: KernelState;
  /** The event is a switch to the main thread, which has yet to take the input that it was chosen for. */
  readonly owesInput: boolean;
}

/** As JSON would have them: the order of keys and keys without a value do not count. */
function isSame(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (typeof a !== "object" || typeof b !== "object" || a === null || b === null) return false;
  const [left, right] = [a as Record<string, unknown>, b as Record<string, unknown>];
  for (const key in left) if (!isSame(left[key], right[key])) return false;
  for (const key in right) if (left[key] === undefined && right[key] !== undefined) return false;
  return true;
}

/** Gives a kernel what the log says came from outside: the inputs, the schedule and the answers of code. */
class Rerun {
  private readonly kernel: Kernel;
  /** Recorded events that have been read and not yet matched. */
  private readonly ahead: CoreEvent[] = [];
  private restedAt = -1;
  private divergence: Divergence | undefined;

  constructor(
    log: EventLog,
    private readonly onEvent?: (event: CoreEvent) => void,
    private readonly recorded: Iterator<CoreEvent> = log.events[Symbol.iterator](),
  ) {
    const code = answering(() => this.answer());
    const host = { actors: bareActors(), code, record: (event: CoreEvent) => this.match(event) };
    this.kernel = new Kernel(initialState(profileOf(log.header)), host);
  }

  run(): Divergence | undefined {
    for (let next = this.peek(0); next && !this.divergence; next = this.peek(0)) {
      if (!this.moveTowards(next)) return { recorded: next, actual: null };
    }
    return this.divergence;
  }

  /** Stops at the end of the step that records event `seq`, or before it if that step takes a later input. */
  runUpTo(seq: number): Cut {
    const { kernel } = this;
    while (kernel.progress.seq < seq) {
      const next = this.peek(0);
      if (!next)
        throw new InputError(`there is no event ${seq}: the log ends at event ${kernel.progress.seq}`);
      if (next.seq === seq && this.isSwitchToInput(next)) {
        this.onEvent?.(next);
        Object.assign(kernel.progress, { seq, time: next.time, thread: MAIN });
        return { state: kernel.state(), owesInput: true };
      }
      const stray = this.moveTowards(next) ? this.divergence?.recorded : next;
      if (stray && stray.seq <= seq)
        throw new InputError("the machines do not repeat this event", { place: `event ${stray.seq}` });
    }
    return { state: kernel.state(), owesInput: false };
  }

  private isSwitchToInput(event: CoreEvent): boolean {
    const { progress, threads } = this.kernel;
    const isNextStep = event.type === "thread.switched" && event.step === progress.steps + 1;
    return isNextStep && event.thread === MAIN && threads.get(MAIN)?.stack.length === 0;
  }

  private peek(offset: number): CoreEvent | undefined {
    while (this.ahead.length <= offset) {
      const { value, done } = this.recorded.next();
      if (done) return undefined;
      this.ahead.push(value);
    }
    return this.ahead[offset];
  }

  private match(actual: CoreEvent): void {
    this.onEvent?.(actual);
    const recorded = this.divergence ? undefined : this.peek(0);
    if (!recorded) return;
    this.ahead.shift();
    if (!isSame(recorded, actual)) this.divergence = { recorded, actual };
  }

  private answer(): Answer {
    const next = this.peek(0);
    return next?.type === "code.answered" ? next : { result: "OK", resources: [] };
  }

  /** A run settles once for each input, but inputs leave no trace while the main thread waits for its root. */
  private hasJustRested(): boolean {
    const { progress, threads } = this.kernel;
    return this.restedAt === progress.steps && threads.get(MAIN)?.stack.length === 0;
  }

  /** Takes one step, or returns false if the log asks for one that is impossible. */
  private moveTowards(next: CoreEvent): boolean {
    const { kernel } = this;
    const runnable = () => [...kernel.threads.values()].some((thread) => canRun(kernel, thread));
    if (next.type === "run.livelocked" && runnable()) {
      // That the run would go on for ever is its observer's finding. Here it only has to be able to go on.
      declareLivelock(kernel, next.devices);
      return true;
    }
    const isSwitching = next.type === "thread.switched" && next.step === kernel.progress.steps + 1;
    const thread = kernel.threads.get(isSwitching ? next.thread : kernel.progress.thread);
    const input = isSwitching ? this.peek(1) : next;
    if (thread?.name === MAIN && thread.stack.length === 0) {
      // A log that is cut off right after a switch does not say what the thread went on to do.
      if (!input) return Boolean(this.ahead.shift());
      if (isInput(input)) kernel.submit([checkedInput(input)]);
    }
    if (thread && canRun(kernel, thread)) step(kernel, thread);
    else if (runnable() || (next.type === "run.settled" && this.hasJustRested())) return false;
    else {
      this.restedAt = kernel.progress.steps;
      comeToRest(kernel);
    }
    return true;
  }
}

function checkedInput(event: CoreEvent) {
  try {
    return checkInput(event);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(error.message, { place: `event ${event.seq}` });
  }
}

/** Runs a log again as far as event `seq`. `onEvent` is also given the later events of that event's step. */
export const rerunUpTo = (log: EventLog, seq: number, onEvent: (event: CoreEvent) => void): Cut =>
  new Rerun(log, onEvent).runUpTo(seq);

/** An observed log has no inputs to run again, so there the device machine has to accept every fact. */
export function verifyLog(log: EventLog): Divergence | undefined {
  if (log.header.origin !== "observed") return new Rerun(log).run();
  const { misfit } = foldLog(log);
  return misfit && { recorded: misfit, actual: null };
}

/** Runs the machines again on a log's inputs and schedule. Undefined if they repeat every event. */
export const verify = (text: string | Iterable<string>): Divergence | undefined => verifyLog(readLog(text));
