import { classesHolding, classOf } from "./device-class.js";
import type { Life } from "./life.js";
import type { MomentOf } from "./moments.js";
import type { Proof, Recorder } from "./recorder.js";
import type { Sighting } from "./sightings.js";
import type { Surroundings } from "./signs.js";
import { WHY } from "./why-observed.js";

/** Sysfs is read last, and has the last word on what is bound. */
export function observeSysfs(
  proof: Proof,
  row: MomentOf<"sysfs">,
  { timeline }: Surroundings,
  log: Recorder,
): void {
  const { device, driver } = row;
  const { state, verdict, since } = log.sightings.of(device);
  if (row.hasNamesake && (!driver || state === "deferred")) return;
  if (driver) {
    if (row.isProbing && state !== "hung") log.observe(proof, device, "hung", WHY.notReturned);
    // The driver's name shows from the start of its probe.
    if (row.isProbing || state === "bound" || (state === "hung" && since?.kind === "trace")) return;
    log.unlist(proof, device);
    if (!log.causes.has(device)) log.record(proof, { type: "probe.started", device, driver });
    log.record(proof, { type: "device.bound", device, driver });
    log.record(proof, { type: "probe.ended", device });
    return void log.causes.delete(device);
  }
  if (row.waitingForSupplier && !timeline.list && state === "seen") log.list(proof, device);
  else if (state === "working" || state === "seen") log.observe(proof, device, "unbound", WHY.noDriver);
  if (verdict === "uncertain" || (!verdict && log.listed.has(device)))
    log.observe(proof, device, "stuck", WHY.neverBound);
}

/** The deferred devices, stuck or not, that may hold the root file system for which the boot waits. */
export function rootHolders({ timeline }: Surroundings, devices: Iterable<Sighting>): Sighting[] {
  const classes = timeline.missingRoot ? classesHolding(timeline.missingRoot.root) : [];
  return [...devices].filter(
    ({ name, driver, verdict, state }) =>
      (verdict || state === "failed") && classes.some((each) => each === classOf(name, driver)),
  );
}

/** A probe that gave up on a supplier has been followed by no line of its own. */
function judgeSilence(
  proof: Proof,
  { name }: Sighting,
  gaveUp: MomentOf<"gave-up">,
  around: Surroundings,
  log: Recorder,
): void {
  const { timeline, board, identity } = around;
  if (gaveUp.error === -110) {
    const goesOn = timeline.isWhole && !timeline.missingRoot && gaveUp !== timeline.moments.at(-1);
    if (goesOn) log.observe(proof, name, "unknown", WHY.wentOn);
    return;
  }
  // No line follows a probe that returns -ENODEV, so it depends on the supplier: drivers do without an IOMMU.
  const device = identity?.deviceNamed(name);
  if (!device || !board?.linksFrom(device).some(({ failsAtTimeout }) => failsAtTimeout)) return;
  log.observe(proof, name, "unbound", WHY.cannotGoOn);
  log.observe(proof, name, "stuck", WHY.cannotGoOn);
}

/** What the end of the input settles, and what it leaves open. `time` is that of the last event. */
export function conclude(time: number, around: Surroundings, log: Recorder, life: Life): void {
  const { missingRoot, showsEveryProbe, all } = around.timeline;
  const { devices } = log.sightings;
  if (!showsEveryProbe && all("sysfs").length === 0) life.releaseWaiters(time);
  const holders = new Set(rootHolders(around, devices.values()));
  for (const device of devices.values()) {
    const { name, state, since, gaveUp } = device;
    // Another driver's failure does not take a device off the list.
    const isListed = state === "deferred" || (state !== "bound" && log.listed.has(name));
    const verdict = device.verdict ?? (isListed ? "uncertain" : undefined);
    if (!since || !verdict) continue;
    const proof = { time, fact: since };
    const waiting = state === "deferred" ? log.waiting(proof, device.reason) : {};
    if (verdict === "uncertain" && missingRoot && holders.has(device) && !life.hinted.has(name))
      log.observe({ time, fact: missingRoot.at }, name, "stuck", WHY.holdsRoot, waiting);
    else if (isListed)
      log.observe(proof, name, verdict, verdict === "stuck" ? WHY.listed : WHY.deferred, waiting);
    else if (!log.judged.has(name))
      log.observe(proof, name, verdict, verdict === "stuck" ? WHY.neverBound : WHY.deferred);
    if (device.verdict === "uncertain" && !isListed && gaveUp)
      judgeSilence(proof, device, gaveUp, around, log);
  }
}
