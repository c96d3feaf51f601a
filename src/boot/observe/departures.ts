import type { Fact } from "../../linux/kernel-log/facts.js";
import { isAboutProbe } from "./attempt.js";
import type { Timeline } from "./timeline.js";

/**
 * Old kernels print each deferral and no bind. The worker goes round in order, so when one driver defers
 * a device twice, whatever was listed before the first time and is never heard of again has left the list.
 */
function passedOver({ moments: facts, printsMoves }: Timeline): Map<Fact, string[]> {
  const departures = new Map<Fact, string[]>();
  if (printsMoves) return departures;
  const lastLines = new Map(facts.flatMap((fact) => (isAboutProbe(fact) ? [[fact.device, fact]] : [])));
  const silent: string[] = [];
  /** For a device and its driver, how many had fallen silent when it was last deferred. */
  const silentBefore = new Map<string, number>();
  let gone = 0;
  for (const fact of facts) {
    if (fact.kind !== "deferral" || fact.driver === undefined) continue;
    const key = `${fact.device}\0${fact.driver}`;
    const upTo = silentBefore.get(key) ?? 0;
    if (upTo > gone) departures.set(fact, silent.slice(gone, upTo));
    gone = Math.max(gone, upTo);
    silentBefore.set(key, silent.length);
    if (lastLines.get(fact.device) === fact) silent.push(fact.device);
  }
  return departures;
}

/** The whole pending list: `devices_deferred`, or the timeout's lines in a log that is no excerpt. */
function censuses({ moments: facts, isWholeUpTo, printsMoves }: Timeline): Map<Fact, Set<string>> {
  const found = new Map<Fact, Set<string>>();
  let listing: Set<string> | undefined;
  const atTimeout = new Set<string>();
  for (const fact of facts) {
    if (fact.kind === "deferred-list") {
      listing = new Set();
      found.set(fact, listing);
    }
    if (fact.kind === "listed") listing?.add(fact.device);
    if (fact.kind !== "pending" || !isWholeUpTo(fact) || printsMoves) continue;
    if (atTimeout.size === 0) found.set(fact, atTimeout);
    atTimeout.add(fact.device);
  }
  return found;
}

/** Tells which of the `listed` devices a line shows to have left the lists without a word. */
export function departuresIn(boot: Timeline): (fact: Fact, listed: ReadonlySet<string>) => string[] {
  const [passed, whole] = [passedOver(boot), censuses(boot)];
  return (fact, listed) => {
    const census = whole.get(fact);
    if (census) return [...listed].filter((device) => !census.has(device));
    return passed.get(fact)?.filter((device) => listed.has(device)) ?? [];
  };
}
