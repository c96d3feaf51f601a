import type { Snapshot } from "xstate";
import type { CoreEvent } from "../../../machines/events.js";
import { InputError } from "../../text/input-error.js";
import { BootState } from "../event-log/boot-state.js";
import { outcomeOf } from "../event-log/outcome.js";
import { readLog } from "../event-log/read-log.js";
import { rerunUpTo } from "../event-log/verify.js";
import type { CoreState } from "./core-state.js";
import { persist } from "./persisted.js";
import { followReasons, type Reasons, statusesOf, statusOf } from "./statuses.js";

function shownBy(replayed: BootState, reasons: Reasons): CoreState {
  const { bound, pending, active, dpmOrder, probeCount, triggerCount } = outcomeOf(replayed);
  const devices = [...replayed.devices].map(([name, { snapshot, driver = null }]) => [
    name,
    statusOf(snapshot, driver, reasons.get(name)),
  ]);
  return {
    devices: Object.fromEntries(devices),
    bound: bound as CoreState["bound"],
    pending,
    active,
    dpmOrder,
    probeCount,
    blocked: replayed.blocked,
    triggerCount,
  };
}

/**
 * A persisted snapshot of a simulated log's run just after event `seq`, for the `snapshot` option. The core that
 * is restored from it has none of the log's later inputs, and its events carry on from `seq + 1`.
 */
export function snapshotAt(text: string | Iterable<string>, seq: number): Snapshot<unknown> {
  if (!Number.isInteger(seq) || seq < 0)
    throw new InputError(`expected a whole number from 0, got ${String(seq)}`, { place: "seq" });
  const log = readLog(text);
  if (log.header.origin === "observed")
    throw new InputError("an observed log has no inputs to run again, so it cannot be forked");

  const replayed = new BootState(log.header);
  const reasons: Reasons = new Map();
  const events: CoreEvent[] = [];
  let before: CoreState | undefined;
  const { state, owesInput } = rerunUpTo(log, seq, (event) => {
    if (event.seq > seq) {
      before ??= shownBy(replayed, reasons);
      events.push(event);
    }
    followReasons(reasons, event, (device) => replayed.devices.get(device)?.snapshot);
    replayed.apply(event);
  });
  const saved = persist({
    state,
    statuses: statusesOf(state, reasons),
    seed: undefined,
    atRest: seq === 0 || replayed.ending?.type === "run.settled",
    fork: { unsent: before && { events, before }, owesInput },
  });
  return { status: "active", output: undefined, error: undefined, ...saved };
}
