import type { CoreEvent } from "../../../machines/events.js";
import { type KernelOptions, profileOf } from "../../../machines/profiles.js";
import { isBefore } from "../../linux/kernel-log/probe-outcome.js";
import { type LogHeader, logHeader } from "../../model/event-log/header.js";
import type { EventLog } from "../../model/event-log/read-log.js";
import { counted } from "../../text/styled.js";
import { type Attempt, resultOf } from "./attempt.js";
import { checkLists, type ListCheck } from "./check-lists.js";
import { type LateDevice, lateDevices } from "./lateness.js";
import { observeBoot } from "./read-boot.js";
import type { BootInputs, Reading } from "./reading.js";
import { type Waste, wasteIn } from "./waste.js";

/** An observed event log, with what else the kernel's lines measure. */
export interface ImportedBoot extends EventLog {
  readonly events: readonly CoreEvent[];
  readonly reading: Reading;
  readonly stuck: readonly string[];
  readonly uncertain: readonly string[];
  /** Only with `initcall_debug`. */
  readonly waste: Waste | undefined;
  readonly late: readonly LateDevice[];
  /** Only with dynamic debug. */
  readonly lists: ListCheck | undefined;
}

/** The nearer of the profiles: device links came with 4.10, and fw_devlink is on from 5.13. */
function kernelOf({ release, parameter }: Reading): KernelOptions {
  const isOlder = (major: number, minor: number) => release !== undefined && isBefore(release, major, minor);
  const mode = parameter("fw_devlink") ?? (isOlder(5, 13) ? "off" : "on");
  return {
    kernel: isOlder(4, 10) ? "3.18" : "6.12",
    fwDevlink: mode === "off" || mode === "permissive" ? mode : "on",
  };
}

function leftOutOf(attempts: readonly Attempt[]): string[] {
  const unread = attempts.filter((attempt) => attempt.verdict && resultOf(attempt) === undefined);
  const leftOut = (some: typeof unread, why: string) =>
    some[0]
      ? `left out ${counted(some.length, "attempt")}, the first on line ${some[0].last.line}: ${why}`
      : [];
  return [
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
 * The reading of a boot, with its events as a log. That has every attempt if the logs were kept with
 * `everyProbe`. A tree adds the node, parent and suppliers of each device that the log names.
 */
export function importBoot(inputs: BootInputs): ImportedBoot {
  const events: CoreEvent[] = [];
  const { reading, attempts, steps, relations } = observeBoot(inputs, (event) => events.push(event));
  const header: LogHeader = { ...logHeader(kernelOf(reading), "observed"), release: reading.release };
  return {
    header,
    events,
    reading,
    stuck: reading.stuck,
    uncertain: reading.uncertain,
    warnings: [...reading.warnings.map(({ text }) => text), ...leftOutOf(attempts)],
    waste: wasteIn(attempts),
    late: lateDevices(attempts, relations),
    lists: checkLists(reading, steps, profileOf(header)),
  };
}
