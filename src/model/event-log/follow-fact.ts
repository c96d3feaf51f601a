import type { DeviceEvent, DeviceSnapshot } from "../../../machines/device.js";
import { PASSED, unboundDevice } from "../../../machines/device.js";
import { stepDevice } from "../../../machines/memoise.js";
import type { Profile } from "../../../machines/profiles.js";

const TRIGGER = { type: "trigger.fired", moved: 1 } as const;

/** As the memoised table has it, so that `followFact` can tell by identity that nothing has changed. */
export const firstSnapshot = (profile: Profile): DeviceSnapshot =>
  stepDevice(unboundDevice(profile), PASSED).snapshot;

/**
 * Plays a recorded fact to the device machine, whose outputs go unheard. Stages that leave no trace in a log
 * are passed through on the way. Undefined if the machine has no place for the fact.
 */
export function followFact(snapshot: DeviceSnapshot, fact: DeviceEvent): DeviceSnapshot | undefined {
  // A device is bound before its probe has ended.
  if (fact.type === "probe.ended" && snapshot.value === "bound") return snapshot;
  // No kernel prints its triggers, so an observed log has the retry without the trigger that led to it.
  if (fact.type === "worker.retrying" && snapshot.value === "deferred-pending")
    return followFact(stepDevice(snapshot, TRIGGER).snapshot, fact);
  for (let at = snapshot; ; ) {
    const next = stepDevice(at, fact).snapshot;
    if (next !== at) return next;
    const passed = stepDevice(at, PASSED).snapshot;
    if (passed === at) return undefined;
    at = passed;
  }
}
