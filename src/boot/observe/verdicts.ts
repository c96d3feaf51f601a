import { classesHolding, classOf } from "./device-class.js";
import type { MomentOf } from "./moments.js";
import type { Proof, Recorder } from "./recorder.js";
import type { Sighting } from "./sightings.js";
import type { Surroundings } from "./signs.js";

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
    if (row.isProbing && state !== "hung") log.observe(proof, device, "hung", "its probe has not returned");
    // The driver's name shows from the start of its probe.
    if (row.isProbing || state === "bound" || (state === "hung" && since?.kind === "trace")) return;
    log.unlist(proof, device);
    if (!log.causes.has(device)) log.record(proof, { type: "probe.started", device, driver });
    log.record(proof, { type: "device.bound", device, driver });
    log.record(proof, { type: "probe.ended", device });
    return void log.causes.delete(device);
  }
  if (row.waitingForSupplier && !timeline.list && state === "seen") log.list(proof, device);
  else if (state === "working" || state === "seen")
    log.observe(proof, device, "unbound", "sysfs shows no driver");
  if (verdict === "uncertain" || (!verdict && log.listed.has(device)))
    log.observe(proof, device, "stuck", "it deferred, and sysfs shows no driver");
}

/** The deferred devices, stuck or not, that may hold the root file system for which the boot waits. */
export function rootHolders({ timeline }: Surroundings, devices: Iterable<Sighting>): Sighting[] {
  const classes = timeline.missingRoot ? classesHolding(timeline.missingRoot.root) : [];
  return [...devices].filter(
    ({ name, driver, verdict, state }) =>
      (verdict || state === "failed") && classes.some((each) => each === classOf(name, driver)),
  );
}

/** What the end of the input settles, and what it leaves open. `time` is that of the last event. */
export function conclude(time: number, around: Surroundings, log: Recorder): void {
  const { timeline, board, identity } = around;
  const { devices } = log.sightings;
  const holders = new Set(rootHolders(around, devices.values()));
  for (const device of devices.values()) {
    const { name, state, verdict, since, gaveUp } = device;
    if (!since) continue;
    const proof = { time, fact: since };
    const waiting = state === "deferred" ? log.waiting(proof, device.reason) : {};
    const onBoard = identity?.deviceNamed(name);
    const needsIt = !!onBoard && !!board?.linksFrom(onBoard).some(({ failsAtTimeout }) => failsAtTimeout);
    const isSilentSince = verdict === "uncertain" && state === "seen" && gaveUp?.kind === "gave-up";
    if (verdict === "uncertain" && holders.has(device) && timeline.missingRoot) {
      const at = { time, fact: timeline.missingRoot.at };
      log.observe(at, name, "stuck", "the boot ends waiting for its root device", waiting);
    } else if (isSilentSince && gaveUp.error === -19 && needsIt) {
      // No line follows a probe that then returns -ENODEV.
      log.observe(proof, name, "unbound", "it cannot do without the supplier that it gave up on");
      log.observe(proof, name, "stuck", "it gave up on a supplier that it cannot do without");
    } else if (
      isSilentSince &&
      gaveUp.error === -110 &&
      timeline.isWhole &&
      !timeline.missingRoot &&
      gaveUp !== timeline.moments.at(-1)
    ) {
      log.observe(
        proof,
        name,
        "unknown",
        "it went on without the supplier, or its failure would have a line",
      );
    } else if (state === "deferred" && verdict) {
      const sign =
        verdict === "stuck" ? "it is still on the list" : "it deferred, and no line says what came of that";
      log.observe(proof, name, verdict, sign, waiting);
    }
  }
}
