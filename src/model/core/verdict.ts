import { errnoName, isErrno } from "../../../machines/errno.js";
import type { Answer } from "../../../machines/events.js";

/** How a host's probe ended, in the kernel's terms. */
export type Verdict = Omit<Answer, "resources">;

/** What `need()` throws. */
export class Deferral extends Error {
  constructor(readonly waitsFor: string) {
    super(`waiting for ${waitsFor}`);
  }
}

/** Whatever looks like an errno is a failure, so that a misspelt one does not bind the device. */
export function returned(value: unknown, driver: string): Verdict {
  const isFailure =
    typeof value === "number" ? value < 0 : typeof value === "string" && /^E[A-Z\d_]+$/.test(value);
  if (!isFailure) return { result: "OK" };
  const errno = typeof value === "number" ? errnoName(value) : value;
  return isErrno(errno) ? { result: errno } : { result: "EIO", reason: `${driver}: returned ${value}` };
}

function messageOf(error: unknown): string {
  try {
    return String(error instanceof Error ? error.message : error);
  } catch {
    return "it threw something that has no text";
  }
}

/**
 * A throw is a failed probe: with the error's `code` if that is an errno, as Node's are, and else with EIO.
 */
export function thrown(error: unknown, driver: string): Verdict {
  const reason = `${driver}: ${messageOf(error)}`;
  if (error instanceof Deferral) return { result: "EPROBE_DEFER", waitsFor: error.waitsFor, reason };
  const code = error instanceof Error && "code" in error ? error.code : error;
  return { result: isErrno(code) ? code : "EIO", reason };
}
