import { memoised } from "../../linux/devicetree/per-node.js";
import { groupBy } from "../group-by.js";
import { hungProbe } from "./faults/crash.js";
import type { Fault, Grounds } from "./faults/fault.js";
import { shownFault, silentFault } from "./faults/index.js";
import { misdirected, misnamed } from "./faults/misdirected.js";
import { hasOnlySpoken, stoppedShort } from "./faults/stopped-short.js";
import { supportIn } from "./faults/support.js";
import { tooLate } from "./faults/too-late.js";
import { withheld } from "./faults/withheld.js";
import { lifeOf } from "./life.js";
import { presumedIn } from "./presumed.js";
import { labelOf, type Scene, type Subject } from "./scene.js";
import { waitsIn } from "./waits/index.js";
import type { Wait } from "./waits/wait.js";
import { wordsOf } from "./waits/words.js";

/** One way to account for a symptom: a chain of waits that ends at a fault, or at another symptom. */
export interface Lead {
  /** From the symptom upwards. None for a fault of its own. */
  readonly path: readonly Wait[];
  /** The chance that the symptom would look as it does, if the chain's end did not work. */
  readonly fit: number;
  /** None where the end is a symptom too, and so has leads of its own. */
  readonly fault?: Fault | undefined;
  /** What must be believed for it, which all leads with the same key pay for once. */
  readonly price?: { readonly key: string | Subject; readonly chance: number } | undefined;
}

/** A subject that is known not to work, or that may still be deferred. */
export interface Symptom {
  readonly subject: Subject;
  /** No line says that it is in trouble. */
  readonly isPresumed: boolean;
  readonly own: Lead;
  /** Any one of these would account for it. */
  readonly leads: readonly Lead[];
  /** These hold it whatever else does, since their suppliers are known not to work. */
  readonly holds: readonly Wait[];
}

/** From this chance on, a fault counts as known. */
const KNOWN = 0.9;
/** That a device is deferred although the input has no row for it, by how much of the list that has. */
const UNLISTED = { whole: 0.003, part: 0.1, none: 0.25 };
/** Had the supplier been deferred, a driver would have matched it, and the timeout would have kept its link. */
const DESPITE_DROP = 0.03;
/** Most other rings in a tree are broken by some driver in a way that the board does not know. */
const DEADLOCK = 0.1;
/** A wait that fits worse than this does not gain from twins. */
const LEAST_SHARED = 0.03;
/** These bound the search from one symptom, so that time grows in step with the input. */
const LEAST_FIT = 1e-3;
const MOST_STEPS = 400;

const priceOf = ({ key, subject, chance }: Fault): Lead["price"] => ({ key: key ?? subject, chance });

/** Whether the kernel's word against a supplier still stands, given the supplier's own lines. */
function stillStands({ waiter, on, isSure }: Wait): boolean {
  const { sighting, isComponent } = on;
  if (isComponent) return true;
  if (sighting?.state !== "working") return sighting?.state !== "bound";
  const outranks = isSure || (waiter.sighting?.verdict === "stuck" && hasOnlySpoken(on));
  return outranks && (sighting.since?.order ?? 0) < (waiter.sighting?.reasonAt?.order ?? 0);
}

/** Starts from what is stuck, uncertain or failed, and finds every fault that could be behind each. */
export function symptomsOf(scene: Scene): Symptom[] {
  const waitsOf = waitsIn(scene);
  const shown = memoised((subject: Subject) => shownFault(scene, subject));
  const troubled = scene.seen().filter(({ isInTrouble }) => isInTrouble);
  const named = troubled.flatMap((each) =>
    waitsOf(each).filter((wait) => wait.hold === "named" && stillStands(wait)),
  );
  const namings = groupBy(named, ({ on }) => on);
  const life = lifeOf(
    scene,
    (subject) =>
      /deferred|failed|hung/.test(subject.sighting?.state ?? "") ||
      !!subject.sighting?.verdict ||
      !!subject.isComponent ||
      (shown(subject)?.chance ?? 0) >= KNOWN ||
      !!namings.get(subject)?.some(({ waiter }) => waiter.sighting?.verdict === "stuck"),
  );
  const grounds: Grounds = {
    scene,
    life,
    namings: (each) => namings.get(each) ?? [],
    support: supportIn(scene, life),
  };
  const faultOf = memoised((subject: Subject) => shown(subject) ?? silentFault(grounds, subject));
  const presumed = presumedIn(scene, life, waitsOf);
  const healthOf = memoised((subject: Subject) => {
    const health = life.healthOf(subject);
    return health === "unknown" && (presumed.has(subject) || faultOf(subject).chance >= KNOWN)
      ? "down"
      : health;
  });

  /** The chance that a wait is still on, although no line says that its waiter waits. */
  function unseen({ waiter, on, through }: Wait, before: Wait | undefined): number {
    const { sighting, device } = waiter;
    if (waiter.isInTrouble || waiter.isRetried || sighting?.state === "rejected") return 1;
    if (through === "parent" && !sighting && device?.populated !== "boot") return 1;
    if (namings.get(waiter)?.some(({ isAbsent }) => isAbsent) || faultOf(waiter).chance >= KNOWN) return 0;
    const isHidden = scene.listing === "none" && (healthOf(on) === "down" || sighting?.lastComplaint);
    const chance = isHidden ? 1 : UNLISTED[scene.listing];
    return chance * (before?.wasDropped ? DESPITE_DROP : 1);
  }

  /** The likeliest fault of a supplier that is not known to be down. */
  function faultBehind(wait: Wait, victim: Subject): Fault | undefined {
    const works = healthOf(wait.on) === "works";
    const usual =
      tooLate(scene, victim, wait.on, works) ??
      (works ? (hungProbe(scene, wait.on) ?? stoppedShort(grounds, victim, wait.on)) : faultOf(wait.on));
    return withheld(scene, wait, usual) ?? usual;
  }

  const likeness = (each: Subject) =>
    `${scene.familyOf(each).replace(/\d+/g, "")} ${wordsOf(each.sighting).text}`;
  const twins = groupBy(troubled, likeness);
  /** Devices with one driver and one reason show that driver's habit once, however many they are. */
  const twinsOf = (subject: Subject) => (subject.isInTrouble && twins.get(likeness(subject))?.length) || 1;

  /** Climbs through the suppliers of which nothing is known. */
  function climb(subject: Subject): Lead[] {
    const best = new Map<Subject, { lead: Lead; fit: number }>();
    const trails: Lead[] = [{ path: [], fit: 1 }];
    const alike = twinsOf(subject);
    let steps = -waitsOf(subject).length;
    for (const trail of trails) {
      const last = trail.path.at(-1);
      for (const wait of steps < MOST_STEPS ? waitsOf(last?.on ?? subject) : []) {
        if (++steps > MOST_STEPS) break;
        const { on, waiter } = wait;
        const shared = !last && wait.fit >= LEAST_SHARED ? wait.fit ** (1 / alike) : wait.fit;
        // A ring of firm waits cannot but hold all its members, whether the input lists them or not.
        const isLocked = on === subject && [...trail.path, wait].every(({ hold }) => hold === "firm");
        const step = isLocked ? shared : shared * unseen(wait, last) * (on === subject ? DEADLOCK : 1);
        // What speaks against a device on the way speaks as much against all that is above it.
        const isGuess = !waiter.isInTrouble && healthOf(on) === "unknown";
        const doubt = isGuess ? Math.min(1, grounds.support(waiter) / Math.min(1, grounds.support(on))) : 1;
        const fit = trail.fit * step * doubt;
        if (fit < LEAST_FIT || fit <= (best.get(on)?.fit ?? 0)) continue;
        const health = healthOf(on);
        const fault =
          misdirected(scene, wait) ?? (health === "down" ? undefined : faultBehind(wait, subject));
        if (health === "works" && !fault) continue;
        const path = [...trail.path, wait];
        // That a silent device is deferred is one belief, however many wait for it.
        const lead: Lead = fault
          ? { path, fit, fault, price: priceOf(fault) }
          : last && step < 1
            ? { path, fit: trail.fit, price: { key: `${labelOf(waiter)} waits`, chance: step } }
            : { path, fit };
        best.set(on, { lead, fit });
        if (health === "unknown" && !wait.mistake) trails.push(lead);
      }
    }
    return [...best.values()].map(({ lead }) => lead);
  }

  function symptomOf(subject: Subject): Symptom {
    const fault = faultOf(subject);
    const own = { path: [], fit: 1, fault, price: priceOf(fault) };
    const isPresumed = presumed.has(subject);
    const waits = waitsOf(subject);
    const isDeferred = subject.sighting?.state === "deferred";
    const holds = waits.filter(
      ({ hold, on, through }) =>
        hold !== "loose" &&
        (isDeferred || isPresumed || (!subject.sighting && through === "parent")) &&
        healthOf(on) === "down",
    );
    const said = waits.find(
      (wait) => wait.hold === "named" && stillStands(wait) && healthOf(wait.on) !== "works",
    );
    const slip = said && misnamed(scene, said);
    if (slip) {
      const lead = { path: [], fit: 1, fault: slip, price: priceOf(slip) };
      return { subject, isPresumed, own: lead, leads: [lead], holds: [] };
    }
    if (said) return { subject, isPresumed, own, leads: [{ path: [said], fit: 1 }], holds };
    return {
      subject,
      isPresumed,
      own,
      leads: fault.chance >= KNOWN ? [own] : [own, ...climb(subject)],
      holds,
    };
  }

  const subjects = new Set([...troubled, ...presumed]);
  const symptoms: Symptom[] = [];
  for (const subject of subjects) {
    const symptom = symptomOf(subject);
    symptoms.push(symptom);
    for (const { on } of symptom.holds) subjects.add(on);
    for (const { path, fault } of symptom.leads) if (!fault) subjects.add(path.at(-1)?.on ?? subject);
  }
  return symptoms;
}
