import type { CoreEvent } from "../../../machines/events.js";
import {
  FW_DEVLINK_MODES,
  type FwDevlinkMode,
  KERNEL_VERSIONS,
  type KernelOptions,
  type KernelVersion,
  optionsOf,
  profileOf,
} from "../../../machines/profiles.js";
import { InputError } from "../../text/input-error.js";
import { printable } from "../../text/printable.js";
import { UNDECODED } from "../../text/text.js";

const LOG_FORMAT = "reprobe-log";
const LOG_VERSION = 1;

const ORIGINS = ["simulated", "counterexample", "observed"] as const;

/** The first line of an event log. */
export interface LogHeader {
  readonly format: typeof LOG_FORMAT;
  readonly version: typeof LOG_VERSION;
  /**
   * `observed` logs come from a real kernel's messages. They have no inputs, and only the facts that it
   * printed.
   */
  readonly origin: (typeof ORIGINS)[number];
  readonly kernel: KernelVersion;
  readonly fwDevlink: FwDevlinkMode;
  readonly without?: "trigger-count" | undefined;
  /** For the reader's information: the schedule itself is in the events. */
  readonly seed?: number | undefined;
  /** The release that an observed kernel named. */
  readonly release?: string | undefined;
}

export function logHeader(
  options: KernelOptions & { readonly seed?: number | undefined },
  origin: LogHeader["origin"] = "simulated",
): LogHeader {
  return {
    format: LOG_FORMAT,
    version: LOG_VERSION,
    origin,
    ...optionsOf(profileOf(options)),
    seed: options.seed,
  };
}

/** Whether a text that starts like this is meant as an event log. */
export const isEventLog = (start: string): boolean =>
  /^\s*\{[^\n]*"format"\s*:\s*"reprobe-log"/.test(start.slice(0, 1024));

export function checkHeader(data: unknown, place: string): LogHeader {
  const header = (data ?? {}) as Record<string, unknown>;
  if (header.format !== LOG_FORMAT) {
    throw new InputError(
      `not an event log: one starts with {"format":"${LOG_FORMAT}", and is written by --log`,
      { place },
    );
  }
  if (typeof header.version === "number" && header.version > LOG_VERSION) {
    const reason = `this log has version ${header.version}, newer than the ${LOG_VERSION} that this release reads; upgrade reprobe`;
    throw new InputError(reason, { place });
  }
  const allowed: Record<string, readonly unknown[]> = {
    version: [LOG_VERSION],
    origin: ORIGINS,
    kernel: KERNEL_VERSIONS,
    fwDevlink: FW_DEVLINK_MODES,
    without: [undefined, "trigger-count"],
  };
  for (const [field, values] of Object.entries(allowed)) {
    if (!values.includes(header[field]))
      throw new InputError(`"${field}" must be ${values.filter(Boolean).join(" or ")}`, { place });
  }
  if (typeof (header.release ?? "") !== "string") throw new InputError('"release" must be text', { place });
  return data as LogHeader;
}

/** Safe to show on a terminal, and free of anything that a reader would take for a fault of encoding. */
export const logLine = (entry: LogHeader | CoreEvent): string =>
  `${printable(JSON.stringify(entry)).replaceAll(UNDECODED, "\\ufffd")}\n`;

/** Where a log comes from, in a few short phrases. */
export function originOf({ origin, kernel, release, fwDevlink, without, seed }: LogHeader): string[] {
  if (origin === "observed") return [`observed on ${release ? `Linux ${release}` : "a real kernel"}`];
  return [
    origin === "simulated" ? `simulated Linux ${kernel}` : `counterexample on Linux ${kernel}`,
    ...(kernel === "6.12" && fwDevlink !== "on" ? [`fw_devlink=${fwDevlink}`] : []),
    ...(without ? ["without the trigger count"] : []),
    ...(seed === undefined ? [] : [`seed ${seed}`]),
  ];
}
