import { isErrno } from "../../../machines/errno.js";
import { type CoreEvent, type Fact, type Input, OBSERVED_STATES } from "../../../machines/events.js";

type Test = (value: unknown) => boolean;

const isText: Test = (value) => typeof value === "string";
const isCount: Test = (value) => Number.isSafeInteger(value) && (value as number) >= 0;
const isFlag: Test = (value) => typeof value === "boolean";
const isTexts: Test = (value) => Array.isArray(value) && value.every(isText);
const isResult: Test = (value) => value === "OK" || isErrno(value);
const isObservedState: Test = (value) => OBSERVED_STATES.some((state) => state === value);
const isSpec: Test = (value) => isText((value as { name?: unknown } | null | undefined)?.name);
const maybe =
  (test: Test): Test =>
  (value) =>
    value === undefined || test(value);

const device = { device: isText };
const probe = { ...device, driver: maybe(isText) };
const waiting = { waitsFor: maybe(isText), reason: maybe(isText) };
const counts = { triggerCount: maybe(isCount), probeCount: maybe(isCount) };
const link = { consumer: isText, supplier: isText };
const linkState = { ...link, status: isText, enforced: isFlag };
const on = { on: maybe(isText) };

type AnyEvent = Input | Fact;
type Shapes = {
  [Type in AnyEvent["type"]]: Record<Exclude<keyof (AnyEvent & { type: Type }), "type">, Test>;
};

/**
 * Written out rather than as a zod schema, which would take longer than the rest of a replay. The compiler
 * keeps it whole.
 */
const SHAPES: Shapes = {
  "add-bus": { bus: isSpec, ...on },
  "remove-bus": { bus: isText, ...on },
  "add-device": { device: isSpec, ...on },
  "remove-device": { ...device, ...on },
  unbind: { ...device, ...on },
  "add-driver": { driver: isSpec, ...on },
  "remove-driver": { driver: isText, ...on },
  "add-link": { ...link, autoprobe: maybe(isFlag), ...on },
  "late-init": on,
  block: on,
  unblock: on,
  timeout: on,
  wait: { ms: Number.isFinite, ...on },
  "wait-for-root": { ...device, ...on },
  "best-effort": { unless: maybe(isText), ...on },
  settle: on,
  "bus.added": { bus: isText },
  "bus.removed": { bus: isText },
  "driver.added": { driver: isText },
  "driver.removed": { driver: isText },
  "device.added": {
    ...device,
    bus: maybe(isText),
    parent: maybe(isText),
    node: maybe(isText),
    suppliers: maybe(isTexts),
    provides: maybe(isTexts),
  },
  "device.removed": device,
  "input.rejected": { reason: isText },
  "match.deferred": { ...probe, ...waiting },
  "probe.queued": { ...device, on: isText },
  "probe.started": { ...probe, ...counts },
  "probe.held": { ...device, ...waiting },
  "probe.best-effort": { ...device, ...waiting },
  "resources.leftover": { ...device, resources: isTexts },
  "pins.bound": device,
  "pins.failed": { ...device, ...waiting, result: isErrno },
  "pins.ignored": { ...device, result: isErrno },
  "sysfs.added": device,
  "sysfs.failed": { ...device, result: isErrno },
  "probe.called": { ...probe, via: isText },
  "resource.acquired": { ...device, resource: isText },
  "supplier.missing": { ...device, supplier: isText },
  "dependency.ignored": { ...device, supplier: maybe(isText) },
  "code.answered": { ...device, ...waiting, result: isResult, resources: isTexts },
  "probe.returned": { ...probe, ...waiting, result: isResult },
  "device.bound": probe,
  "resource.released": { ...device, resource: isText },
  "sysfs.removed": device,
  "driver.cleared": device,
  "probe.rejected": { ...probe, result: isErrno },
  "probe.failed": { ...probe, result: isErrno },
  "probe.ended": { ...device, ...counts },
  "remove.called": probe,
  "device.unbound": device,
  "device.observed": { ...device, ...waiting, state: isObservedState, sign: isText },
  "list.added": device,
  "list.removed": device,
  "trigger.ignored": {},
  "trigger.repeated": device,
  "trigger.fired": { ...counts, moved: isCount },
  "worker.kicked": { alreadyQueued: isFlag },
  "worker.started": {},
  "worker.retrying": device,
  "worker.finished": {},
  "pm.moved": { devices: isTexts },
  "retries.enabled": {},
  "probing.blocked": {},
  "probing.unblocked": {},
  "timeout.scheduled": { at: Number.isFinite },
  "timeout.expired": {},
  "timeout.pending": { ...device, ...waiting },
  "best-effort.started": {},
  "best-effort.ended": {},
  "root.awaited": device,
  "root.found": device,
  "link.added": linkState,
  "link.refused": { ...link, reason: isText },
  "link.changed": linkState,
  "link.removed": link,
  "sync-state.called": device,
  "sync-state.pending": { ...device, consumer: isText },
  "thread.switched": { step: isCount },
  "run.settled": {},
  "run.livelocked": { devices: isTexts },
  "run.deadlocked": { threads: isTexts },
};

const FIELDS = new Map(Object.entries(SHAPES).map(([type, shape]) => [type, Object.entries<Test>(shape)]));

export const EVENT_TYPES = [...FIELDS.keys()] as CoreEvent["type"][];

/** What keeps parsed JSON from being the event numbered `seq`, if anything does. */
export function flawIn(data: unknown, seq: number): string | undefined {
  const event = (data ?? {}) as Record<string, unknown>;
  if (event.seq !== seq) {
    if (!isCount(event.seq)) return 'not an event: it has no "seq"';
    if ((event.seq as number) < seq) return `event ${event.seq} is out of order; expected event ${seq}`;
    return `a gap in the log: expected event ${seq}, found event ${event.seq}`;
  }
  const fields = FIELDS.get(event.type as string);
  if (!fields)
    return isText(event.type)
      ? `unknown kind of event "${(event.type as string).slice(0, 60)}"`
      : 'the event has no "type"';
  if (!Number.isFinite(event.time) || !isText(event.thread)) return 'the event needs a "time" and a "thread"';
  if (event.cause !== null && !(isCount(event.cause) && (event.cause as number) < seq)) {
    return '"cause" must be null or the number of an earlier event';
  }
  if (event.line !== undefined && !isCount(event.line)) return '"line" must be a whole number';
  for (const [field, test] of fields) if (!test(event[field])) return `${event.type} has no valid "${field}"`;
  return undefined;
}
