import { filter, type MonoTypeOperatorFunction, type OperatorFunction } from "rxjs";
import type { CoreEvent } from "../../../machines/events.js";
import { devicesIn } from "../event-log/devices-in.js";

/** Keeps the events of these kinds, and narrows their type. */
export function ofType<Type extends CoreEvent["type"]>(
  ...types: Type[]
): OperatorFunction<CoreEvent, CoreEvent & { readonly type: Type }> {
  return filter((event): event is CoreEvent & { readonly type: Type } => types.includes(event.type as Type));
}

/** Keeps the events that are about one of these devices. */
export function ofDevice<Event extends CoreEvent>(...devices: string[]): MonoTypeOperatorFunction<Event> {
  return filter((event) => devicesIn(event).some((device) => devices.includes(device)));
}
