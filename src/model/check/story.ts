import { type CoreEvent, isInput } from "../../../machines/events.js";
import { describeEvent } from "../event-log/describe-event.js";
import type { Counterexample } from "./counterexample.js";
import type { Finding } from "./search.js";

const TOLD: ReadonlySet<CoreEvent["type"]> = new Set([
  "probe.started",
  "match.deferred",
  "probe.held",
  "probe.best-effort",
  "pins.failed",
  "supplier.missing",
  "dependency.ignored",
  "probe.failed",
  "probe.rejected",
  "device.bound",
  "device.unbound",
  "device.removed",
  "list.added",
  "trigger.repeated",
  "trigger.fired",
  "worker.retrying",
  "timeout.expired",
  "root.awaited",
  "link.refused",
]);

function isTold(event: CoreEvent): boolean {
  if (isInput(event)) return event.type !== "settle";
  return TOLD.has(event.type) || (event.type === "device.added" && event.parent !== undefined);
}

function paragraph(events: readonly CoreEvent[], width: number): string[] {
  return events.map((event, index) => {
    const thread = event.thread === events[index - 1]?.thread ? "" : event.thread;
    return `  ${thread.padEnd(width)}  ${describeEvent(event)}`;
  });
}

/** A counterexample in plain words, thread by thread, without the steps that change nothing for others. */
export function storyOf(
  { events, cycleFrom = Number.POSITIVE_INFINITY }: Counterexample,
  kind: Finding["kind"],
): string[] {
  const told = events.filter(isTold);
  const width = told.reduce((most, { thread }) => Math.max(most, thread.length), 0);
  const cycle = told.filter(({ seq }) => seq >= cycleFrom);
  const stem = paragraph(told.slice(0, told.length - cycle.length), width);
  if (kind === "stranded" && !events.some(({ type }) => type === "retries.enabled")) {
    return [...stem, "", "The steps have no late-init, before which nothing is retried."];
  }
  return cycle.length > 0 ? [...stem, "", "and then, over and over:", "", ...paragraph(cycle, width)] : stem;
}
