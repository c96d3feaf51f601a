import type { Reason } from "../../linux/kernel-log/facts.js";
import { hasDeferralCode } from "../../linux/kernel-log/forms.js";
import { isBus } from "../../linux/kernel-log/names.js";
import { isBefore } from "../../linux/kernel-log/probe-outcome.js";
import { NO_REASON } from "../../linux/kernel-log/reason.js";
import type { Inputs } from "./inputs.js";
import type { Moment, Timeline } from "./timeline.js";

export type State =
  | "bound"
  /** Its driver has spoken, and nothing says that it failed or is deferred. */
  | "working"
  | "deferred"
  | "failed"
  /** A driver turned it down with -ENODEV or -ENXIO. */
  | "rejected"
  /** Sysfs or a supplier's `sync_state()` shows it without a driver, and no line says why. */
  | "unbound"
  /** It exists, and that is all that is known. */
  | "seen";

/** Where one device ended up. */
export interface Sighting {
  readonly name: string;
  state: State;
  /** The line that put it in that state. */
  since: Moment | undefined;
  driver: string | undefined;
  /** The first sign of a driver's probe running. */
  driverRan: Moment | undefined;
  reason: Reason;
  /** The line that gave the reason. */
  reasonAt: Moment | undefined;
  /** Whether its last probe got past fw_devlink. */
  passedLinks: boolean;
  error: number | undefined;
  gaveUp: Moment | undefined;
  /** What its driver has printed, the latest last. */
  readonly messages: (Moment & { kind: "device-message" })[];
}

const defers = (message: string) => hasDeferralCode(message) || /\bdefer(?:ring|red|ral)?\b/i.test(message);
const COMPLAINS =
  /fail|error|unable|cannot|can't|could ?n[o']t|invalid|missing|time[d ]*out|abort|\bno\b|\bnot\b|: -\d/i;

export const isComplaint = (message: string): boolean => COMPLAINS.test(message) || defers(message);

const REFUSES =
  /\bE(?:NODEV|NXIO)\b|(?<!\w)-(?:6|19)\b|^probe failed|(?:chip|device) not (?:found|detected)|(?:fail|unable|unknown|wrong|invalid|bad).{0,20}chip.?id/i;
/** Drivers try for these, and go on without them. */
const HARMLESS = /irq|interrupt|dma|optional|dummy|opp/i;

/** The core prints nothing when a probe returns -ENODEV or -ENXIO, but a driver's last line may have the error. */
export function mayHaveRefused(sighting: Sighting | undefined): boolean {
  const last = sighting?.state === "working" ? sighting.messages.at(-1) : undefined;
  if (!last || (sighting?.since?.order ?? 0) > last.order) return false;
  return REFUSES.test(last.message) && !HARMLESS.test(last.message);
}

/** Follows each device through the log, and then lets the deferred list and sysfs have the last word. */
export function sightingsOf(timeline: Timeline, sysfs: Inputs["sysfs"]): Map<string, Sighting> {
  const sightings = new Map<string, Sighting>();
  const of = (name: string): Sighting => {
    const sighting = sightings.get(name) ?? unseen(name);
    sightings.set(name, sighting);
    return sighting;
  };
  for (const moment of timeline.moments) {
    const names = moment.kind === "in-service" ? moment.devices : "device" in moment ? [moment.device] : [];
    for (const name of names) advance(of(name), moment, timeline);
    const consumer = moment.kind === "sync-state-pending" ? of(moment.consumer) : undefined;
    if (consumer?.state === "seen" || consumer?.state === "working") consumer.state = "unbound";
  }
  const hasLeftList = leftListTest(timeline);
  for (const sighting of sightings.values()) {
    if (sighting.state === "deferred" && hasLeftList(sighting))
      sighting.state = sighting.driverRan ? "working" : "seen";
  }
  // A name may be on two buses, and then the bound one is left to the log.
  const unbound = new Set(sysfs?.devices.flatMap(({ name, driver }) => (driver ? [] : name)));
  for (const { name, driver, waitingForSupplier } of sysfs?.devices ?? []) {
    const sighting = of(name);
    if (driver && !(unbound.has(name) && sighting.state === "deferred"))
      Object.assign(sighting, { state: "bound", driver });
    else if (waitingForSupplier && !timeline.list && sighting.state === "seen") sighting.state = "deferred";
    else if (sighting.state === "working" || sighting.state === "seen") sighting.state = "unbound";
  }
  return sightings;
}

function unseen(name: string): Sighting {
  return {
    name,
    state: "seen",
    since: undefined,
    driver: undefined,
    driverRan: undefined,
    reason: NO_REASON,
    reasonAt: undefined,
    passedLinks: false,
    error: undefined,
    gaveUp: undefined,
    messages: [],
  };
}

function advance(device: Sighting, moment: Moment, timeline: Timeline): void {
  const enter = (state: State) => Object.assign(device, { state, since: moment });
  const ran = (driver: string | undefined) => {
    device.driverRan ??= moment;
    device.driver = driver ?? device.driver;
    device.passedLinks = true;
  };
  const fail = (state: "failed" | "rejected", error: number | undefined) => {
    if (device.state !== "failed") Object.assign(enter(state), { error });
    else if (moment.kind === "probe-failed") Object.assign(enter(state), { error });
  };
  switch (moment.kind) {
    case "bound":
    case "sync-state-pending":
      ran(moment.kind === "bound" ? moment.driver : undefined);
      enter("bound");
      break;
    case "probe-returned":
      if (moment.outcome !== "held-back") ran(moment.driver);
      else device.passedLinks = false;
      if (moment.outcome === "bound") enter("bound");
      if (moment.outcome === "deferred" || moment.outcome === "held-back") enter("deferred");
      if (moment.outcome === "failed" || moment.outcome === "rejected")
        fail(moment.outcome, -Math.abs(moment.code));
      break;
    case "probe-failed":
    case "probe-rejected":
      ran(moment.driver);
      fail(moment.kind === "probe-failed" ? "failed" : "rejected", moment.error);
      break;
    case "pin-conflict":
      ran(undefined);
      fail("failed", undefined);
      break;
    case "gave-up":
      ran(moment.driver);
      device.gaveUp = moment;
      // No line follows a probe that then returns -ENODEV.
      if (moment.error === -19) fail("rejected", moment.error);
      else enter("working");
      break;
    case "deferral":
      if (moment.driver) ran(moment.driver);
      enter("deferred");
      break;
    case "list-move":
      if (moment.move === "added") enter("deferred");
      break;
    case "waiting":
    case "pending":
    case "listed":
      enter("deferred");
      takeReason(device, moment, timeline);
      break;
    case "in-service":
      ran(undefined);
      if (device.state !== "bound") enter("working");
      break;
    case "device-message":
      if (isBus(moment.who) && !defers(moment.message)) break;
      if (!isBus(moment.who)) ran(moment.who);
      device.messages.push(moment);
      if (device.state === "bound" || device.state === "failed" || isOldNews(moment, device.since)) break;
      // The driver has run, so the core no longer holds it back.
      if (!isBus(moment.who) && isFromLinks(device.reason)) device.reason = NO_REASON;
      if (defers(moment.message)) enter("deferred");
      else if (device.state === "seen" || !(moment.repeated || isComplaint(moment.message))) enter("working");
      break;
  }
}

/** People paste excerpts in any order, and the list before the log. */
function isOldNews({ time }: Moment, since: Moment | undefined): boolean {
  return since?.kind === "listed" || (time !== undefined && time < (since?.time ?? 0));
}

const isFromLinks = ({ kind, text }: Reason): boolean =>
  (kind === "supplier" || kind === "node") && text.includes("supplier");

function takeReason(device: Sighting, moment: Moment & { reason: Reason }, timeline: Timeline): void {
  const { reason } = moment;
  const saysNone = moment.kind === "listed" ? timeline.listHasReasons : moment.text.includes("(reason");
  if (reason.kind === "unknown" && !saysNone) return;
  device.passedLinks = !isFromLinks(reason);
  if (reason.kind === "driver")
    device.driver = isBus(reason.driver) ? device.driver : reason.driver || undefined;
  // A subsystem's own line names what is missing, where the list has only the driver's words.
  const earlierIsBetter = device.reasonAt?.kind === "waiting" && !/supplier/.test(device.reason.text);
  if (earlierIsBetter && (reason.kind === "unknown" || reason.kind === "driver")) return;
  Object.assign(device, { reason, reasonAt: moment });
}

/** No line is printed when a device binds, so its leaving the list must be told from what is not said. */
function leftListTest(timeline: Timeline): (device: Sighting) => boolean {
  const { moments, list, isWhole, release } = timeline;
  const lastPending = moments.findLast(({ kind }) => kind === "pending");
  const listed = moments.flatMap((moment) => (moment.kind === "listed" ? moment : []));
  const awaited = new Set(listed.flatMap(({ reason }) => (reason.kind === "supplier" ? reason.device : [])));
  const deferredAt = new Map<string, number>();
  let lastRoundStart = -1;
  for (const moment of moments) {
    if (moment.kind !== "deferral") continue;
    lastRoundStart = Math.max(lastRoundStart, deferredAt.get(moment.device) ?? -1);
    deferredAt.set(moment.device, moment.order);
  }
  return ({ name, since }) => {
    if (!since || since.kind === "listed" || awaited.has(name)) return false;
    if (list && (list.file !== since.file || list.order > since.order)) return true;
    if (since.kind === "pending") return false;
    if (isWhole && lastPending && lastPending.order > since.order) return true;
    if (since.kind === "deferral") return since.order < lastRoundStart && !timeline.showsEveryProbe;
    // These kernels would have printed it at the timeout.
    return (
      since.kind === "device-message" && isWhole && !lastPending && !!release && !isBefore(release, 6, 0)
    );
  };
}
