import type { CoreEvent } from "../../../machines/events.js";
import {
  DEFAULT_TIMEOUT,
  EDITIONS,
  type Edition,
  FW_DEVLINK_MODES,
  type FwDevlinkMode,
  KERNEL_VERSIONS,
  type KernelVersion,
  optionsOf,
  profileOf,
  type RecordedOptions,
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
  /** The edition of the model's rules that it was made under. A log that names none has the first. */
  readonly rules: Edition;
  readonly deferredProbeTimeout?: number | "off" | undefined;
  readonly without?: "trigger-count" | undefined;
  /** For the reader's information: the schedule itself is in the events. */
  readonly seed?: number | undefined;
  /** The release that an observed kernel named. */
  readonly release?: string | undefined;
}

export function logHeader(
  options: RecordedOptions & { readonly seed?: number | undefined },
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
  const header: Record<string, unknown> = { rules: 1, ...(data as object) };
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
  if (typeof header.rules === "number" && header.rules > EDITIONS.length)
    throw new InputError(
      `this log was made under rules ${header.rules}, which this release lacks; upgrade reprobe`,
      { place },
    );
  const allowed: Record<string, readonly unknown[]> = {
    version: [LOG_VERSION],
    rules: EDITIONS,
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
  const { deferredProbeTimeout: timeout = "off" } = header;
  if (timeout !== "off" && !(Number.isSafeInteger(timeout) && (timeout as number) >= 0))
    throw new InputError('"deferredProbeTimeout" must be whole seconds or off', { place });
  return header as unknown as LogHeader;
}

/** Safe to show on a terminal, and free of anything that a reader would take for a fault of encoding. */
export const logLine = (entry: LogHeader | CoreEvent): string =>
  `${printable(JSON.stringify(entry)).replaceAll(UNDECODED, "\\ufffd")}\n`;

/** Where a log comes from, in a few short phrases. */
export function originOf(header: LogHeader): string[] {
  const {
    origin,
    kernel,
    release,
    fwDevlink,
    deferredProbeTimeout = DEFAULT_TIMEOUT,
    without,
    seed,
  } = header;
  if (origin === "observed") return [`observed on ${release ? `Linux ${release}` : "a real kernel"}`];
  return [
    origin === "simulated" ? `simulated Linux ${kernel}` : `counterexample on Linux ${kernel}`,
    ...(kernel === "6.12" && fwDevlink !== "on" ? [`fw_devlink=${fwDevlink}`] : []),
    ...(deferredProbeTimeout === DEFAULT_TIMEOUT ? [] : [`deferred_probe_timeout=${deferredProbeTimeout}`]),
    ...(without ? ["without the trigger count"] : []),
    ...(seed === undefined ? [] : [`seed ${seed}`]),
  ];
}
