import { Digraph } from "../../linux/board/cycles.js";
import { chainLink, type Edge, evidenceFor, spanningTree } from "./chain.js";
import type { Cause, Evidence, Verdict } from "./diagnosis.js";
import { labelOf, type Scene, type Subject } from "./scene.js";
import { lastWords, verdictOn } from "./verdict.js";
import type { WaitGraph } from "./wait-graph.js";

const MOST_WITNESSES = 3;

/** Groups the stuck devices under each root, the largest group first. */
export function causesOf(scene: Scene, graph: WaitGraph): Cause[] {
  const waiters = new Map<Subject, Edge[]>(graph.stuck.map((subject) => [subject, []]));
  const digraph = new Digraph<Subject>();
  for (const waiter of waiters.keys()) {
    for (const wait of graph.waitsOf(waiter)) {
      const edge = { ...wait, waiter };
      if (!waiters.get(wait.on)?.push(edge)) waiters.set(wait.on, [edge]);
      digraph.addEdge(waiter, wait.on);
    }
  }
  const inOneCycle = digraph.findCycles();
  const stuck = new Set(graph.stuck);

  function causeAt(root: Subject, verdict: Verdict, members: readonly Subject[] = []): Cause {
    const edges = spanningTree(root, waiters);
    const victims = [...members, ...edges.map(({ edge }) => edge.waiter)].filter((each) => stuck.has(each));
    // A device that does not exist yet is only a step on the way: what waits for it must be proven too.
    const isProven = (edge: Edge): boolean =>
      edge.certainty === "proven" &&
      (stuck.has(edge.waiter) || (waiters.get(edge.waiter) ?? []).some(isProven));
    const direct = waiters.get(root) ?? [];
    const holds = direct.length === 0 || direct.some(isProven);
    const nearest = edges.filter(({ edge }) => stuck.has(edge.waiter)).toSorted((a, b) => a.depth - b.depth);
    const witnesses =
      members.length > 0
        ? []
        : witnessesAmong(nearest.flatMap(({ edge, depth }) => (depth === nearest[0]?.depth ? edge : [])));
    return {
      kind: verdict.kind,
      device: root.name ?? null,
      node: root.path ?? null,
      blocks: [...new Set(victims.map(labelOf))],
      certainty: holds ? verdict.certainty : "likely",
      evidence: [...verdict.evidence, ...witnesses],
      summary: verdict.summary,
      chain: edges.map(({ edge, depth }) => chainLink(edge, depth)),
      reasoning: verdict.reasoning,
      advice: verdict.advice,
    };
  }

  const causes: Cause[] = [];
  const inCycles = new Set<Subject>();
  for (const [subject, edges] of waiters) {
    const waits = graph.waitsOf(subject);
    if (waits.length === 0 && (edges.length > 0 || hasOwnReason(subject))) {
      causes.push(causeAt(subject, verdictOn(scene, graph, subject, edges)));
    }
    if (inCycles.has(subject) || !waits.some(({ on }) => inOneCycle(subject, on))) continue;
    const members = [...waiters.keys()].filter((each) => inOneCycle(subject, each));
    for (const member of members) inCycles.add(member);
    const all = members.flatMap((member) => graph.waitsOf(member));
    const inner = all.filter(({ on }) => inOneCycle(subject, on));
    const isProven = inner.every(({ certainty }) => certainty === "proven");
    // A doubtful ring that also waits for something outside is explained well enough by that.
    if (!isProven && inner.length < all.length) continue;
    const root =
      members.find(({ sighting }) => sighting?.state === "deferred" && sighting.passedLinks) ?? subject;
    causes.push(causeAt(root, cycleVerdict(root, members, isProven), members));
  }
  const name = ({ device, node }: Cause) => device ?? node ?? "";
  return causes.sort((a, b) => b.blocks.length - a.blocks.length || (name(a) < name(b) ? -1 : 1));
}

const hasOwnReason = ({ sighting }: Subject): boolean =>
  sighting?.state === "deferred" && sighting.reason.kind !== "unknown";

function cycleVerdict(root: Subject, members: readonly Subject[], isProven: boolean): Verdict {
  const others = members.filter((member) => member !== root && member.sighting);
  const company = others.length === 1 ? others.map(labelOf).join() : `${others.length} other devices`;
  return {
    kind: "cycle",
    summary:
      others.length > 0
        ? `${labelOf(root)} and ${company} wait for each other`
        : `${labelOf(root)} waits for what it provides itself`,
    certainty: isProven ? "proven" : "likely",
    evidence: [root, ...others].flatMap(({ sighting }) => (sighting ? lastWords(sighting).slice(-1) : [])),
    reasoning: [],
    advice: [
      root.sighting?.passedLinks
        ? `break the ring: have the driver of ${labelOf(root)} register what it provides before it asks for what it needs, or drop one reference`
        : "break the ring: drop one reference, or mark one supplier with post-init-providers",
    ],
  };
}

/** One line is enough where the kernel names the root. Otherwise each driver's words add to the case. */
function witnessesAmong(edges: readonly Edge[]): Evidence[] {
  const named = edges.find(({ basis }) => basis === "kernel");
  const spoken = edges.filter(({ waiter }) => hasOwnReason(waiter)).slice(0, MOST_WITNESSES);
  const chosen = named ? [named] : spoken.length > 0 ? spoken : edges.slice(0, 1);
  return chosen.flatMap(({ waiter }) => evidenceFor(waiter) ?? []);
}
