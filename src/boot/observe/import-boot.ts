import type { CoreEvent } from "../../../machines/events.js";
import { type KernelOptions, profileOf } from "../../../machines/profiles.js";
import type { Board } from "../../linux/board/board.js";
import type { Fact } from "../../linux/kernel-log/facts.js";
import { isBefore } from "../../linux/kernel-log/probe-outcome.js";
import { type LogHeader, logHeader } from "../../model/event-log/header.js";
import type { EventLog } from "../../model/event-log/read-log.js";
import { counted } from "../../text/styled.js";
import { resultOf } from "./attempt.js";
import { checkLists, type ListCheck } from "./check-lists.js";
import { type Boot, lastBoot } from "./last-boot.js";
import { type LateDevice, lateDevices } from "./lateness.js";
import { Observer } from "./observer.js";
import { relationsOf } from "./relations.js";
import { stepsOf } from "./steps.js";
import { type Waste, wasteIn } from "./waste.js";

/** An observed event log, with what else the kernel's lines measure. */
export interface ImportedBoot extends EventLog {
  readonly events: readonly CoreEvent[];
  /** How many boots the input holds. This is the last. */
  readonly boots: number;
  /** Only with `initcall_debug`. */
  readonly waste: Waste | undefined;
  readonly late: readonly LateDevice[];
  /** Only with dynamic debug. */
  readonly lists: ListCheck | undefined;
}

/** The nearer of the profiles: device links came with 4.10, and fw_devlink is on from 5.13. */
function kernelOf({ release, commandLine = "" }: Boot): KernelOptions {
  const isOlder = (major: number, minor: number) => release !== undefined && isBefore(release, major, minor);
  const asked = [...commandLine.matchAll(/(?:^| )fw_devlink=(\w+)/g)].at(-1)?.[1];
  const mode = asked ?? (isOlder(5, 13) ? "off" : "on");
  return {
    kernel: isOlder(4, 10) ? "3.18" : "6.12",
    fwDevlink: mode === "off" || mode === "permissive" ? mode : "on",
  };
}

function warningsOf({ count, facts, attempts }: Boot): string[] {
  const unread = attempts.filter((attempt) => attempt.verdict && resultOf(attempt) === undefined);
  const leftOut = (some: typeof unread, why: string) =>
    some[0]
      ? `left out ${counted(some.length, "attempt")}, the first on line ${some[0].last.line}: ${why}`
      : [];
  return [
    count > 1 ? `there are ${count} boots here; this is the last, from line ${facts[0]?.line}` : [],
    leftOut(
      unread.filter(({ outcome }) => outcome === "not-bound"),
      'before 5.14 "returned 0" is a deferral or a rejection, and only dynamic debug tells which',
    ),
    leftOut(
      unread.filter(({ outcome }) => outcome !== "not-bound"),
      "the result is no errno that reprobe knows",
    ),
  ].flat();
}

/**
 * Turns the facts of a kernel log into the events that they prove. A board adds the node, parent and
 * suppliers of each device that the log names. Facts with no kernel line among them are an `InputError`.
 */
export function importBoot(facts: Iterable<Fact>, board?: Board): ImportedBoot {
  const boot = lastBoot(facts);
  const header: LogHeader = { ...logHeader(kernelOf(boot), "observed"), release: boot.release };
  const relations = relationsOf(boot, board);
  const steps = stepsOf(boot);
  const observer = new Observer(boot, relations);
  for (const step of steps) observer.observe(step);
  return {
    header,
    events: observer.events,
    warnings: warningsOf(boot),
    boots: boot.count,
    waste: wasteIn(boot.attempts),
    late: lateDevices(boot.attempts, relations),
    lists: checkLists(boot, steps, profileOf(header)),
  };
}
