import type { CoordinatorEvent } from "../../../machines/coordinator.js";
import { bareActors, type CoordinatorHandle } from "../../../machines/kernel/actors.js";
import { initialState } from "../../../machines/kernel/state.js";
import type { Profile } from "../../../machines/profiles.js";
import { type Attempt, isDeferral } from "./attempt.js";
import type { Moment } from "./moments.js";
import type { Step } from "./steps.js";
import type { Timeline } from "./timeline.js";

/** A point at which the kernel did one thing to its lists, and the coordinator another. */
export interface ListDifference {
  readonly line: number;
  readonly device: string;
  readonly kernel: string;
  readonly coordinator: string;
}

export interface ListCheck {
  /** The kernel's lines that were compared. */
  readonly moves: number;
  readonly differences: readonly ListDifference[];
}

/**
 * Tells a coordinator what the probes did, and compares its lists with what the kernel printed. No line marks
 * a trigger, so the coordinator gets one wherever the kernel must or may have had one. Triggers keep the
 * order of the lists, so their exact moment does not matter. After a difference it is made to follow the
 * kernel.
 */
class Comparison {
  moves = 0;
  readonly differences: ListDifference[] = [];
  private readonly coordinator: CoordinatorHandle;
  /** The trigger count from before each retry or attempt in progress. */
  private readonly noted = new Map<string, number>();
  /** The devices whose place is known, where dynamic debug was not on from the start. */
  private readonly placed: Set<string> | undefined;
  /** The probes in progress that will bind. They trigger before any line says that they have. */
  private binding = 0;
  private overtaken: string | undefined;
  /** With `initcall_debug` the log has late-init and every bind, and so the cause of each trigger. */
  private readonly showsTriggers: boolean;
  private readonly lastMove: number;

  constructor(boot: Timeline, profile: Profile) {
    this.lastMove = boot.all("list-move").at(-1)?.order ?? 0;
    this.coordinator = bareActors().coordinator(initialState(profile).coordinator);
    this.placed = boot.commandLine?.includes("dyndbg") ? undefined : new Set();
    this.showsTriggers = boot.all("late-init").some(({ phase }) => phase === "calling");
    if (!this.showsTriggers) this.send({ type: "late-init" }, { type: "initcalls-done" });
  }

  follow(step: Step): void {
    const { fact } = step;
    if (step.kind === "start") this.start(step.attempt);
    else if (step.kind === "result" && step.attempt.outcome === "bound") this.bind(fact, step.attempt.device);
    else if (step.kind === "end") this.end(fact, step.attempt);
    else if (step.kind !== "line") return;
    else if (fact.kind === "late-init")
      this.send({ type: fact.phase === "calling" ? "late-init" : "initcalls-done" }, { type: "trigger" });
    else if (fact.kind === "pending" && !this.lists.listed.has(fact.device))
      this.differ(fact, fact.device, "has it pending", "has it on no list");
    else if (fact.kind === "list-move") {
      this.moves++;
      this[fact.move](fact, fact.device);
      this.placed?.add(fact.device);
    }
  }

  private get lists() {
    return this.coordinator.snapshot.context;
  }

  /** Whether the coordinator reports a change to a device's place. */
  private send(...events: CoordinatorEvent[]): boolean {
    const outputs = events.flatMap((event) => this.coordinator.send(event));
    return outputs.some((output) => output.type === "report" && output.fact.type.startsWith("list."));
  }

  private differ({ line }: Moment, device: string, kernel: string, coordinator: string): void {
    if (this.placed?.has(device) !== false) this.differences.push({ line, device, kernel, coordinator });
  }

  private start({ device, outcome }: Attempt): void {
    if (outcome === "bound") this.binding++;
    if (!this.noted.has(device)) this.noted.set(device, this.lists.triggerCount);
  }

  private bind(fact: Moment, device: string): void {
    this.binding--;
    if (this.send({ type: "undefer", device }, { type: "trigger" }))
      this.differ(fact, device, "binds it and leaves it listed", "takes it off the list");
  }

  private end(fact: Moment, attempt: Attempt): void {
    const { device } = attempt;
    // The log may have been cut before the line that lists it.
    const isCutOff = fact.order > this.lastMove;
    if (!isDeferral(attempt) || isCutOff || this.placed?.has(device) === false) this.noted.delete(device);
    else if (fact.kind !== "list-move" && this.defer(device))
      this.differ(fact, device, "defers it and does not list it", "adds it to the pending list");
  }

  /** The end of driver_probe_device(), with its second look at the trigger count. */
  private defer(device: string): boolean {
    const noted = this.noted.get(device) ?? null;
    this.noted.delete(device);
    return this.send(
      { type: "begin-probe" },
      { type: "defer", device },
      { type: "end-probe", device, noted },
    );
  }

  private added(fact: Moment, device: string): void {
    if (this.send({ type: "undefer", device }))
      this.differ(fact, device, "adds it to the pending list", "has it listed already");
    this.defer(device);
  }

  private removed(fact: Moment, device: string): void {
    if (!this.send({ type: "undefer", device }))
      this.differ(fact, device, "takes it off the list", "has it on no list");
  }

  private retrying(fact: Moment, device: string): void {
    const differ = (coordinator: string) => this.differ(fact, device, "retries it", coordinator);
    if (this.lists.active.isEmpty() && this.lists.listed.has(device)) {
      if (!this.mayHaveTriggered()) differ("has had no trigger since it was listed");
      this.send({ type: "trigger" });
    }
    const next = this.lists.active.first();
    this.noted.set(device, this.lists.triggerCount);
    if (next === device) return void this.send({ type: "take", devices: [] });
    if (!this.send({ type: "undefer", device })) return differ("has it on no list");
    // One device that is out of turn is one difference, however many overtake it.
    if (next !== undefined && next !== this.overtaken) differ(`would retry ${next} first`);
    this.overtaken = next;
  }

  /** Late-init triggers twice. The timeout triggers once, before any line of its own. */
  private mayHaveTriggered(): boolean {
    const phase = this.coordinator.snapshot.value;
    if (phase === "earlyBoot") return false;
    if (phase === "lateInit" || this.binding > 0 || !this.showsTriggers) return true;
    this.send({ type: "timeout" });
    return phase === "awaitingDrivers";
  }
}

/** Undefined without dynamic debug. */
export function checkLists(boot: Timeline, steps: readonly Step[], profile: Profile): ListCheck | undefined {
  if (!boot.printsMoves) return undefined;
  const comparison = new Comparison(boot, profile);
  for (const step of steps) comparison.follow(step);
  return { moves: comparison.moves, differences: comparison.differences };
}
