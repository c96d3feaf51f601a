import type { CoreEvent } from "../../../machines/events.js";
import { devicesIn } from "../../model/event-log/devices-in.js";
import type { History } from "./history.js";

/** The event at which a counterexample goes wrong. */
export interface Misstep {
  readonly seq: number;
  readonly device: string | undefined;
  /** A sentence without its full stop. */
  readonly words: string;
}

/** The last time that a trigger sent the looping devices round again. */
function ofLivelock({ events }: History, looping: readonly string[]): Misstep | undefined {
  const event =
    events.findLast(({ type }) => type === "trigger.repeated") ??
    events.findLast(({ type }) => type === "trigger.fired");
  const device = (event && devicesIn(event)[0]) ?? looping[0];
  return event && { seq: event.seq, device, words: `this trigger starts the same retry of ${device} again` };
}

/** A device that went on the pending list after the trigger that was meant for it. */
function ofStranded({ events, end }: History): Misstep | undefined {
  const isBound = (name = "") => end.devices.get(name)?.snapshot.value === "bound";
  for (const event of events.toReversed()) {
    if (event.type !== "list.added" || !end.pending.has(event.device)) continue;
    const { device, seq } = event;
    const supplier = end.devices.get(device)?.waitsFor;
    if (isBound(supplier))
      return {
        seq,
        device,
        words: `${device} is deferred, and ${supplier}'s binding does not bring it back`,
      };
  }
  return undefined;
}

/** The search stops in the first state that breaks a property, so the last step is the one that broke it. */
function ofLastStep({ events }: History): Misstep | undefined {
  const isStep = ({ type }: CoreEvent) => !type.startsWith("run.") && type !== "thread.switched";
  const event = events.findLast(isStep);
  return event && { seq: event.seq, device: devicesIn(event)[0], words: "the check fails after this step" };
}

export function misstepIn(history: History): Misstep | undefined {
  if (history.header.origin !== "counterexample") return undefined;
  const { ending } = history.end;
  if (ending?.type === "run.livelocked") return ofLivelock(history, ending.devices);
  return (ending?.type === "run.settled" ? ofStranded(history) : undefined) ?? ofLastStep(history);
}
