import type { CoreEvent, Waiting } from "../../../machines/events.js";
import { counted } from "../../text/styled.js";

const because = ({ waitsFor, reason }: Waiting) =>
  reason ? ` (${reason})` : waitsFor ? ` (it waits for ${waitsFor})` : "";
const by = (driver: string | undefined) => (driver === undefined ? "" : ` with ${driver}`);

/** An event in plain words. */
export function describeEvent(event: CoreEvent): string {
  switch (event.type) {
    case "add-bus":
      return `add bus ${event.bus.name}`;
    case "remove-bus":
      return `remove bus ${event.bus}`;
    case "add-device":
      return `add device ${event.device.name}`;
    case "remove-device":
      return `remove device ${event.device}`;
    case "unbind":
      return `unbind ${event.device}`;
    case "add-driver":
      return `add driver ${event.driver.name}`;
    case "remove-driver":
      return `remove driver ${event.driver}`;
    case "add-link":
      return `link ${event.consumer} to its supplier ${event.supplier}`;
    case "late-init":
      return "late-init";
    case "block":
      return "block probing";
    case "unblock":
      return "unblock probing";
    case "timeout":
      return "fire the timeout";
    case "wait":
      return `wait for ${event.ms} ms`;
    case "wait-for-root":
      return `wait for the root device ${event.device}`;
    case "best-effort":
      return `probe with best effort${event.unless === undefined ? "" : `, unless ${event.unless} is bound`}`;
    case "settle":
      return "wait for all other threads";
    case "bus.added":
      return `bus ${event.bus} is registered`;
    case "bus.removed":
      return `bus ${event.bus} is gone`;
    case "driver.added":
      return `driver ${event.driver} is registered`;
    case "driver.removed":
      return `driver ${event.driver} is gone`;
    case "device.added":
      return `${event.device} is registered${event.parent === undefined ? "" : ` by ${event.parent}`}`;
    case "device.removed":
      return `${event.device} is unregistered`;
    case "input.rejected":
      return `ignored: ${event.reason}`;
    case "match.deferred":
      return `the bus defers matching ${event.device}${by(event.driver)}${because(event)}`;
    case "probe.queued":
      return `an async probe of ${event.device} is queued`;
    case "probe.started":
      return `${event.device} starts probing${by(event.driver)}${event.triggerCount === undefined ? "" : ` and notes trigger count ${event.triggerCount}`}`;
    case "probe.held":
      return `the core defers ${event.device} before its probe${because(event)}`;
    case "probe.best-effort":
      return `${event.device} is probed with best effort, without ${event.waitsFor ?? "a supplier"}`;
    case "resources.leftover":
      return `${event.device} has managed resources left over: ${event.resources.join(", ")}`;
    case "pins.bound":
      return `the pins of ${event.device} are bound`;
    case "pins.failed":
      return `binding the pins of ${event.device} returns ${event.result}${because(event)}`;
    case "pins.ignored":
      return `the pins of ${event.device} fail with ${event.result}, which the core ignores`;
    case "sysfs.added":
      return `the sysfs links of ${event.device} are added`;
    case "sysfs.failed":
      return `adding the sysfs links of ${event.device} fails`;
    case "probe.called":
      return `the ${event.via}'s probe is called for ${event.device}`;
    case "resource.acquired":
      return `${event.device} acquires ${event.resource}`;
    case "supplier.missing":
      return `${event.device} looks at ${event.supplier}, which is not bound`;
    case "dependency.ignored":
      return `${event.device} gives up on ${event.supplier ?? "a supplier"}`;
    case "code.answered":
      return `the host's code answers ${event.result} for ${event.device}`;
    case "probe.returned":
      return `the probe of ${event.device} returns ${event.result}${because(event)}`;
    case "device.bound":
      return `${event.device} is bound${event.driver === undefined ? "" : ` to ${event.driver}`}`;
    case "resource.released":
      return `${event.device} releases ${event.resource}`;
    case "sysfs.removed":
      return `the sysfs links of ${event.device} are removed`;
    case "driver.cleared":
      return `the driver and driver data of ${event.device} are cleared`;
    case "probe.rejected":
      return `${event.driver ?? "the driver"} turns ${event.device} down with ${event.result}`;
    case "probe.failed":
      return `probing ${event.device}${by(event.driver)} has failed with ${event.result}`;
    case "probe.ended":
      return `the attempt on ${event.device} ends`;
    case "remove.called":
      return `${event.driver ?? "the driver"} is told to let go of ${event.device}`;
    case "device.unbound":
      return `${event.device} is unbound`;
    case "list.added":
      return `${event.device} joins the pending list`;
    case "list.removed":
      return `${event.device} leaves the deferred lists`;
    case "trigger.ignored":
      return "a trigger does nothing before late-init";
    case "trigger.repeated":
      return `${event.device} finds that the trigger count has moved`;
    case "trigger.fired":
      return `trigger${event.triggerCount === undefined ? "" : ` ${event.triggerCount}`} ${event.moved === 0 ? "finds the pending list empty" : `moves ${counted(event.moved, "device")} to the active list`}`;
    case "worker.kicked":
      return event.alreadyQueued ? "the worker is kicked, and was queued already" : "the worker is kicked";
    case "worker.started":
      return "the worker starts";
    case "worker.retrying":
      return `the worker takes ${event.device} off the active list`;
    case "worker.finished":
      return "the worker finds the active list empty";
    case "pm.moved":
      return `to the end of the PM order: ${event.devices.join(", ")}`;
    case "retries.enabled":
      return "retries are enabled";
    case "probing.blocked":
      return "probing is blocked";
    case "probing.unblocked":
      return "probing is unblocked";
    case "timeout.scheduled":
      return `the deferred probe timeout is set for ${event.at} ms`;
    case "timeout.expired":
      return "the deferred probe timeout expires";
    case "device.observed":
      return `${event.device} ${event.state === "failed" ? "has" : "is"} ${event.state}: ${event.sign}`;
    case "timeout.pending":
      return `${event.device} is still pending${because(event)}`;
    case "best-effort.started":
      return "best effort begins for every device";
    case "best-effort.ended":
      return "best effort ends";
    case "root.awaited":
      return `the boot waits for its root device ${event.device}`;
    case "root.found":
      return `the root device ${event.device} is there`;
    case "link.added":
    case "link.changed":
      return `the ${event.enforced ? "" : "relaxed "}link from ${event.consumer} to ${event.supplier} is ${event.type === "link.added" ? "added as " : ""}${event.status}`;
    case "link.refused":
      return `a link from ${event.consumer} to ${event.supplier} is refused: ${event.reason}`;
    case "link.removed":
      return `the link from ${event.consumer} to ${event.supplier} is dropped`;
    case "sync-state.called":
      return `sync_state is called for ${event.device}`;
    case "sync-state.pending":
      return `the sync_state of ${event.device} is pending due to ${event.consumer}`;
    case "thread.switched":
      return `thread ${event.thread} runs`;
    case "run.settled":
      return "everything is at rest";
    case "run.livelocked":
      return `this repeats for ever, probing ${event.devices.join(", ")}`;
    case "run.deadlocked":
      return `deadlock of ${event.threads.join(", ")}`;
  }
}
