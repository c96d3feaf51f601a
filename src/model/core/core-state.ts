import { type CoordinatorContext, pmOrderOf } from "../../../machines/coordinator.js";
import type { KernelState } from "../../../machines/kernel/state.js";
import { type DeviceStatus, type Statuses, statusesOf } from "./statuses.js";

/** The driver core at one moment. It does not change afterwards, and a part that is as it was is the same object. */
export interface CoreState {
  readonly devices: Readonly<Record<string, DeviceStatus>>;
  /** Each bound device, with its driver. */
  readonly bound: Readonly<Record<string, string>>;
  readonly pending: readonly string[];
  readonly active: readonly string[];
  readonly probeCount: number;
  readonly blocked: boolean;
  /** Parents and suppliers first: devices are suspended in the reverse of this order. */
  readonly dpmOrder: readonly string[];
  readonly triggerCount: number;
}

function hasSameEntries(a: object, b: object): boolean {
  const entries = Object.entries(a);
  return (
    entries.length === Object.keys(b).length &&
    entries.every(([key, value]) => value === (b as Record<string, unknown>)[key])
  );
}

/** A plain array or object that is made only if it is read, so that a snapshot costs the same on any board. */
class Part<Value extends object> {
  private made: Value | undefined;

  private constructor(
    private readonly source: object,
    private readonly make: () => Value,
    /** Shared with this part of the states before and after. A device that defers again leaves an equal list. */
    private readonly lastRead: { value?: Value },
  ) {}

  static of<Value extends object>(
    before: Part<Value> | undefined,
    source: object,
    make: () => Value,
  ): Part<Value> {
    return before?.source === source ? before : new Part(source, make, before?.lastRead ?? {});
  }

  get value(): Value {
    if (this.made) return this.made;
    const [last, value] = [this.lastRead.value, this.make()];
    this.made = last && hasSameEntries(last, value) ? last : value;
    this.lastRead.value = this.made;
    return this.made;
  }
}

type Parts = {
  readonly [Name in "devices" | "bound" | "pending" | "active" | "dpmOrder"]: Part<CoreState[Name]>;
};

const PARTS = Symbol("parts");

function parts(lists: CoordinatorContext, statuses: Statuses, before: Parts | undefined): Parts {
  const { pending, active, pmRanks } = lists;
  const inOrder = () => [...statuses].sort(([a], [b]) => (pmRanks.get(a) ?? 0) - (pmRanks.get(b) ?? 0));
  const bound = () =>
    inOrder().flatMap(([name, { state, driver }]) =>
      state === "bound" && driver ? [[name, driver] as const] : [],
    );
  return {
    devices: Part.of(before?.devices, statuses, () => Object.fromEntries(inOrder())),
    bound: Part.of(before?.bound, statuses, () => Object.fromEntries(bound())),
    pending: Part.of(before?.pending, pending, () => pending.toArray()),
    active: Part.of(before?.active, active, () => active.toArray()),
    dpmOrder: Part.of(before?.dpmOrder, pmRanks, () => pmOrderOf(lists)),
  };
}

export function coreState(lists: CoordinatorContext, statuses: Statuses, before?: CoreState): CoreState {
  const { probeCount, blocked, triggerCount } = lists;
  const was = (before as { [PARTS]?: Parts } | undefined)?.[PARTS];
  const now = parts(lists, statuses, was);
  const hasSameCounts =
    before?.probeCount === probeCount && before.blocked === blocked && before.triggerCount === triggerCount;
  if (was && hasSameCounts && hasSameEntries(was, now)) return before;
  const state: CoreState = {
    get devices() {
      return now.devices.value;
    },
    get bound() {
      return now.bound.value;
    },
    get pending() {
      return now.pending.value;
    },
    get active() {
      return now.active.value;
    },
    get dpmOrder() {
      return now.dpmOrder.value;
    },
    probeCount,
    blocked,
    triggerCount,
  };
  return Object.defineProperty(state, PARTS, { value: now });
}

export const coreStateOf = (state: KernelState): CoreState =>
  coreState(state.coordinator.context, statusesOf(state));
