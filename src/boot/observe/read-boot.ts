import type { CoreEvent } from "../../../machines/events.js";
import { addressed } from "./address.js";
import { isAboutProbe } from "./attempt.js";
import { attemptsIn } from "./attempt-reader.js";
import { crashesIn } from "./crashes.js";
import { DriverLines } from "./driver-lines.js";
import { identify } from "./identity.js";
import { Life } from "./life.js";
import { type Moment, momentsOf } from "./moments.js";
import { namesIn, subjectsOf } from "./names.js";
import { Observer } from "./observer.js";
import type { BootInputs, Reading } from "./reading.js";
import { Recorder } from "./recorder.js";
import { relationsOf } from "./relations.js";
import { Sightings } from "./sightings.js";
import { stepsOf } from "./steps.js";
import { timelineOf } from "./timeline.js";
import { toneOf } from "./tone.js";
import { conclude, observeSysfs, rootHolders } from "./verdicts.js";
import { warningsOf } from "./warnings.js";

/** The devices that an event log tells of: those that a line shows to probe, wait, or be waited for. */
function loggedIn(moment: Moment): readonly string[] {
  const awaited = "reason" in moment && moment.reason.kind === "supplier" ? [moment.reason.device] : [];
  const matters =
    moment.kind === "pin-conflict" ||
    (moment.kind === "sysfs" && moment.waitingForSupplier) ||
    (moment.kind === "device-message" && toneOf(moment.message) === "defers") ||
    isAboutProbe(moment);
  return matters ? [...subjectsOf(moment), ...awaited] : [];
}

/** The reading, with what it was made from. `write` gets each event. */
export function observeBoot(inputs: BootInputs, write?: (event: CoreEvent) => void) {
  const board = inputs.tree?.board;
  const moments = addressed(momentsOf(inputs.logs, inputs.sysfs), board);
  const timeline = timelineOf(moments);
  const names = namesIn(moments, board);
  const identity = board && identify(board, names, inputs.sysfs);
  const around = { timeline, names, board, identity };
  const relations = relationsOf(board, identity);
  const crashes = crashesIn(moments, "fatal");
  const attempts = attemptsIn(moments);
  const steps = stepsOf(moments, attempts);

  const sightings = new Sightings(timeline.listHasReasons);
  const log = new Recorder(sightings, relations, new Set(moments.flatMap(loggedIn)), write);
  const observer = new Observer(timeline, log);
  const life = new Life(around, log);
  const driverLines = new DriverLines(around, crashes, log, life);
  for (const step of steps) {
    if (step.kind === "line") sightings.note(step.fact);
    observer.observe(step);
    if (step.kind !== "line") continue;
    if (step.fact.kind === "sysfs") observeSysfs(step, step.fact, around, log);
    else driverLines.observe(step);
  }
  conclude(steps.at(-1)?.time ?? 0, around, log, life);

  const devices = [...sightings.devices.values()];
  const judged = (verdict: string) => devices.flatMap((each) => (each.verdict === verdict ? each.name : []));
  const reading: Reading = {
    ...timeline,
    devices: sightings.devices,
    stuck: judged("stuck"),
    uncertain: judged("uncertain"),
    identity,
    atWork: life.atWork,
    rootHolders: rootHolders(around, devices).map(({ name }) => name),
    crashes,
    warned: crashesIn(moments, "warning"),
    warnings: warningsOf(inputs, timeline, identity, crashes),
  };
  return { reading, attempts, steps, relations };
}

/** Turns what the files say of one boot into observed events, and those into the state of each device. */
export const readBoot = (inputs: BootInputs): Reading => observeBoot(inputs).reading;
