import { Map as ImmutableMap } from "immutable";
import { type CoordinatorContext, pmOrderOf } from "../../../machines/coordinator.js";
import { type DeviceSnapshot, type DeviceState, stateOf } from "../../../machines/device.js";
import type { DeviceRecord } from "../../../machines/kernel/records.js";
import type { KernelState } from "../../../machines/kernel/state.js";

export interface DeviceStatus {
  readonly state: DeviceState;
  /** The driver that is bound or probing. */
  readonly driver: string | null;
}

/** The driver core at one moment. It does not change afterwards. */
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

function once<T>(compute: () => T): () => T {
  let value: T | undefined;
  return () => {
    value ??= compute();
    return value;
  };
}

/** The plain arrays and objects are made only if they are read, so a snapshot costs the same on any board. */
export function coreState(
  lists: CoordinatorContext,
  statuses: ImmutableMap<string, DeviceStatus>,
): CoreState {
  const dpmOrder = once(() => pmOrderOf(lists));
  const inOrder = once(() =>
    [...statuses].sort(([a], [b]) => (lists.pmRanks.get(a) ?? 0) - (lists.pmRanks.get(b) ?? 0)),
  );
  const devices = once(() => Object.fromEntries(inOrder()));
  const bound = once(() =>
    Object.fromEntries(
      inOrder().flatMap(([name, { state, driver }]) => (state === "bound" && driver ? [[name, driver]] : [])),
    ),
  );
  return {
    get devices() {
      return devices();
    },
    get bound() {
      return bound();
    },
    get pending() {
      return lists.pending.toArray();
    },
    get active() {
      return lists.active.toArray();
    },
    get dpmOrder() {
      return dpmOrder();
    },
    probeCount: lists.probeCount,
    blocked: lists.blocked,
    triggerCount: lists.triggerCount,
  };
}

export const statusOf = (record: DeviceRecord, snapshot: DeviceSnapshot): DeviceStatus => ({
  state: stateOf(snapshot),
  driver: record.driver,
});

export const statusesOf = ({ devices }: KernelState): ImmutableMap<string, DeviceStatus> =>
  ImmutableMap(
    devices.map(({ record, snapshot }) => [record.spec.name, statusOf(record, snapshot)] as const),
  );

export const coreStateOf = (state: KernelState): CoreState =>
  coreState(state.coordinator.context, statusesOf(state));
