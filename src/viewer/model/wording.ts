import type { CoreEvent } from "../../../machines/events.js";
import { describeEvent } from "../../model/event-log/describe-event.js";
import type { Lane } from "./history.js";

/** An event in a device's own history, where its name would only push the news out of sight. */
export function describeOwn(event: CoreEvent, name: string): string {
  const short = { ...event };
  for (const [field, value] of Object.entries(event))
    if (value === name && ["device", "consumer", "supplier"].includes(field))
      Object.assign(short, { [field]: "it" });
  if (event.type.endsWith("-device")) return describeEvent(event);
  return describeEvent(short).replace(/^([a-z ]*?)the ([a-z_ ]+) of it\b/, "$1its $2");
}

/** The name of a device's node, where its own name is a bus address such as `0-0034`. */
export const aliasOf = (lane: Lane | undefined): string | undefined =>
  lane && /^(\d+-[\da-f]{4}|spi\d+\.\d+)$/.test(lane.name) ? lane.node?.split("/").at(-1) : undefined;
