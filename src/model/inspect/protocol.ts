import type { AnyEventObject } from "xstate";
import { overviewOf } from "./overview.js";
import { plainData } from "./plain-data.js";
import { isCore, type Watched } from "./roster.js";

/** How one family of inspectors is told things. Each message is plain data. */
export interface Protocol {
  register(actor: Watched): object;
  snapshot(actor: Watched): object;
  event(actor: Watched, event: AnyEventObject, sourceId: string | undefined): object;
  /** Follows the last snapshot, where that does not say it all. */
  stop?(actor: Watched): object;
}

export interface PlainSnapshot {
  readonly status: "active" | "done" | "error" | "stopped";
  readonly value?: unknown;
  readonly context?: unknown;
  readonly tags?: unknown;
}

export function plainSnapshot(actor: Watched): PlainSnapshot {
  const { snapshot, isGone, latestDevice } = actor;
  const data = plainData(snapshot && isCore(actor) ? overviewOf(snapshot, latestDevice) : snapshot);
  const status = snapshot?.status ?? "active";
  return {
    ...(typeof data === "object" ? data : {}),
    status: isGone && status === "active" ? "stopped" : status,
  };
}
