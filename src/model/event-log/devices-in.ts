import type { CoreEvent } from "../../../machines/events.js";

/** The devices that an event is about. */
export function devicesIn(event: CoreEvent): readonly string[] {
  if ("supplier" in event && "consumer" in event) return [event.consumer, event.supplier];
  if ("device" in event) return [typeof event.device === "string" ? event.device : event.device.name];
  return "devices" in event ? event.devices : [];
}
