import type { Diagnosis, Evidence } from "../../boot/explain/diagnosis.js";
import { stuckIn } from "../../boot/simulate/summary.js";
import type { BootState } from "../../model/event-log/boot-state.js";
import { blockerOf, chainOf, describeRoot } from "../../model/event-log/stuck.js";

/** A device below a root. `depth` is 1 for one that waits for the root itself. */
export interface Victim {
  readonly name: string;
  readonly waitsFor: string;
  readonly depth: number;
}

export interface Root {
  readonly name: string;
  /** A sentence without its full stop. */
  readonly summary: string;
  /** `unexplained`: a stuck device for which no cause is known, and which is not to be blamed itself. */
  readonly certainty: "proven" | "likely" | "unexplained";
  /** As a tree, each before those that wait for it. */
  readonly victims: readonly Victim[];
  /** How many stuck devices it holds back. */
  readonly blocks: number;
  readonly evidence: readonly Evidence[];
  readonly advice: readonly string[];
  /** The options to set and the module to load. */
  readonly fix?: readonly string[];
}

/** What is stuck where a recording ends, and why. The root that holds back the most comes first. */
export interface Trouble {
  readonly stuck: ReadonlySet<string>;
  readonly roots: readonly Root[];
}

/** For each device, those that wait for it, on every way up from a stuck one. */
function waitersIn(state: BootState, stuck: Iterable<string>): Map<string, string[]> {
  const waiters = new Map<string, string[]>();
  const seen = new Set<string>();
  for (let name of stuck) {
    for (let blocker = blockerOf(state, name); blocker !== undefined && !seen.has(name); ) {
      seen.add(name);
      if (!waiters.get(blocker)?.push(name)) waiters.set(blocker, [name]);
      name = blocker;
      blocker = blockerOf(state, name);
    }
  }
  return waiters;
}

function victimsOf(root: string, waiters: ReadonlyMap<string, readonly string[]>): Victim[] {
  const victims: Victim[] = [];
  const stack: Victim[] = [];
  const descend = (waitsFor: string, depth: number) => {
    for (const name of waiters.get(waitsFor)?.toReversed() ?? [])
      if (name !== root) stack.push({ name, waitsFor, depth });
  };
  descend(root, 1);
  for (let victim = stack.pop(); victim; victim = stack.pop()) {
    victims.push(victim);
    descend(victim.name, victim.depth + 1);
  }
  return victims;
}

/** The trouble that the events themselves tell of. */
export function troubleIn(state: BootState): Trouble {
  const stuck = new Set(stuckIn(state));
  const waiters = waitersIn(state, stuck);
  const unplaced = new Set(stuck);
  const roots: Root[] = [];
  for (const start of unplaced) {
    const name = chainOf(state, start).at(-1) ?? start;
    const victims = victimsOf(name, waiters);
    const blocks = victims.filter((victim) => unplaced.delete(victim.name)).length;
    unplaced.delete(name);
    const summary = `${name} ${describeRoot(state, name)}`;
    roots.push({ name, summary, certainty: "proven", victims, blocks, evidence: [], advice: [] });
  }
  return { stuck, roots: roots.sort((a, b) => b.blocks - a.blocks) };
}

/** The trouble that `why` has found, which joins a kernel log with the tree and so sees further. */
export function troubleFrom({ stuck, causes, questions, doubts }: Diagnosis): Trouble {
  const nameOf = ({ device, node }: { device: string | null; node: string | null }) => device ?? node ?? "";
  const explained = causes.map(
    (cause): Root => ({
      name: nameOf(cause),
      summary: cause.summary,
      certainty: cause.certainty,
      victims: cause.chain.map((link) => ({
        name: nameOf(link),
        waitsFor: link.waitsFor,
        depth: link.depth,
      })),
      blocks: cause.blocks.filter((name) => name !== nameOf(cause)).length,
      evidence: cause.evidence,
      advice: [...cause.advice, ...(cause.check === null ? [] : [`to be sure, run ${cause.check}`])],
      fix: cause.fix ? [...cause.fix.config, ...(cause.fix.module === null ? [] : [cause.fix.module])] : [],
    }),
  );
  const open = [...questions, ...doubts].map(
    ({ device, evidence, hint }, index): Root => ({
      name: device,
      summary:
        index < questions.length
          ? `${device} is stuck, and the input does not show why`
          : `${device} has deferred, and the input does not show what came of that`,
      certainty: "unexplained",
      victims: [],
      blocks: 0,
      evidence,
      advice: hint === null ? [] : [hint],
    }),
  );
  return { stuck: new Set(stuck), roots: [...explained, ...open] };
}

/** The root above a device, and the chain from the device up to it. */
export function chainUnder({ roots }: Trouble, name: string): { root: Root; chain: string[] } | undefined {
  const root =
    roots.find((each) => each.name === name) ??
    roots.find(({ victims }) => victims.some((victim) => victim.name === name));
  if (!root) return undefined;
  const chain = [name];
  for (const victim of root.victims.toReversed())
    if (victim.name === chain.at(-1) && victim.name !== root.name) chain.push(victim.waitsFor);
  return { root, chain };
}
