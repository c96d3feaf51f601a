import { errnoWords } from "../../../machines/errno.js";
import type { BootState, LoggedDevice } from "./boot-state.js";

/** On the pending list without a driver, or failed because it gave up on a supplier. An observed verdict comes first. */
export function isStuck(state: BootState, device: LoggedDevice): boolean {
  const { name, snapshot, failure, waitsFor, observed } = device;
  if (observed) return observed === "stuck";
  return (
    snapshot.value !== "bound" &&
    (state.pending.has(name) || (!state.isObserved && failure !== undefined && waitsFor !== undefined))
  );
}

/** The device that keeps `name` from binding or from appearing, as far as the log tells. */
export function blockerOf(state: BootState, name: string): string | undefined {
  const device = state.devices.get(name);
  const blocker = device
    ? device.snapshot.value === "bound"
      ? undefined
      : device.waitsFor
    : state.providers.get(name);
  return blocker !== undefined && state.devices.get(blocker)?.snapshot.value !== "bound"
    ? blocker
    : undefined;
}

/** From a device to the root of its trouble. In a cycle the chain ends before it would repeat. */
export function chainOf(state: BootState, name: string): string[] {
  const chain = new Set<string>();
  for (let at: string | undefined = name; at !== undefined && !chain.has(at); at = blockerOf(state, at))
    chain.add(at);
  return [...chain];
}

/** What is wrong with the last device of a chain, to follow its name. */
export function describeRoot(state: BootState, name: string): string {
  const device = state.devices.get(name);
  const blocker = blockerOf(state, name);
  if (blocker !== undefined) return `is in a cycle: it waits for ${blocker}`;
  if (state.isObserved && !device?.failure && !state.pending.has(name)) return "is not seen to bind";
  if (!device) return "is not registered";
  if (device.snapshot.context.list === "none") {
    if (device.failure) return `failed with ${device.failure} (${errnoWords(device.failure)})`;
    return device.attempts === 0 ? "has no driver" : "is not bound";
  }
  if (device.waitsFor !== undefined && !state.retriesEnabled && !state.isObserved)
    return "is not retried before late-init";
  if (state.blocked) return "waits while probing is blocked";
  if (device.waitsFor !== undefined) return `has not been retried since ${device.waitsFor} bound`;
  return device.reason
    ? `is deferred by its driver (${device.reason})`
    : "is deferred, with no supplier named";
}
