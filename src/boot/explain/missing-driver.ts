import type { Evidence, Verdict } from "./diagnosis.js";
import { searchForDriver } from "./driver-search.js";
import { maySetUpEarly } from "./health.js";
import { labelOf, type Scene, type Subject } from "./scene.js";
import { isComplaint } from "./sightings.js";
import { cite } from "./timeline.js";
import { compatibleEvidence } from "./tree-evidence.js";
import type { Wait } from "./wait.js";
import type { WaitGraph } from "./wait-graph.js";

/** Judges a supplier that is not bound although no line says that its probe failed or deferred. */
export function missingDriver(
  scene: Scene,
  graph: WaitGraph,
  root: Subject,
  waits: readonly Wait[],
): Verdict {
  const refusal = quietRefusal(scene, graph, root);
  if (refusal) return refusal;

  const { timeline } = scene;
  const { device, sighting } = root;
  const search = searchForDriver(scene, root);
  const inSysfs = scene.sysfsOf(root) !== undefined;
  const neverProbed = timeline.showsEveryProbe && !!device && !maySetUpEarly(device);
  const isGuess = waits.every(({ basis }) => basis === "elimination");
  // A consumer's driver ran in spite of the link, and the timeout drops links only for want of a driver.
  const linkDropped = waits.some(
    ({ basis, link }) =>
      basis !== "kernel" && link?.enforced && (timeline.linksEnforced || link.failsAtTimeout),
  );
  const maker = !sighting && device?.populated === "parent-probe" ? device.parent : undefined;
  const doubtfulMaker =
    maker && !linkDropped && graph.health(maker) === "unknown" && labelOf(scene.ofDevice(maker));
  const reasoning = [
    neverProbed && !inSysfs && "the log has a line for every probe, and none that binds this device",
    isGuess && "no line shows it at work, and it fits better than any other supplier in the tree",
    doubtfulMaker && `no line shows that its parent, ${doubtfulMaker}, is bound either`,
  ].filter((note) => typeof note === "string");
  const evidence = [...stateOf(scene, root), ...(search.refusal ? [cite(search.refusal)] : [])];
  const found = { evidence, reasoning, advice: [search.advice] };

  const label = labelOf(root);
  const isCertain = inSysfs || neverProbed;
  if (search.driver === "missing" || (search.driver === "unknown" && (isCertain || linkDropped))) {
    const certainty = isCertain ? "proven" : "likely";
    return { ...found, kind: "no-driver", summary: `no driver is loaded for ${label}`, certainty };
  }
  const summary = root.name ? `${label} is not bound` : `nothing is bound that provides ${label}`;
  const certainty = waits.some((wait) => wait.certainty === "proven") ? "proven" : "likely";
  return { ...found, kind: "unbound", summary, certainty };
}

/** A probe that returns -ENODEV or -ENXIO leaves no line of the core's, only traces. */
function quietRefusal(scene: Scene, graph: WaitGraph, root: Subject): Verdict | undefined {
  const { isWhole, timeout, linksEnforced, showsEveryProbe } = scene.timeline;
  const { messages = [], driverRan, state } = root.sighting ?? {};
  const linkOutlived = isWhole && !showsEveryProbe && timeout && linksEnforced && graph.notReady.has(root);
  const hasRun =
    driverRan && state !== "rejected" && (isWhole || isComplaint(messages.at(-1)?.message ?? ""));
  if (!linkOutlived && !hasRun) return undefined;
  return {
    kind: "probe-failed",
    summary: `a driver matched ${labelOf(root)} and turned it down`,
    certainty: "likely",
    evidence: [...stateOf(scene, root), ...messages.slice(-3).map(cite)],
    reasoning: [
      hasRun
        ? "its driver has run"
        : "the timeout drops the links to a supplier that no driver matches, and these remain",
      "the kernel prints nothing when a probe returns -ENODEV or -ENXIO",
    ],
    advice: [
      "check the node against its binding, and that the hardware is there",
      "boot with initcall_debug to see what the probe returns",
    ],
  };
}

function stateOf(scene: Scene, subject: Subject): Evidence[] {
  const { node } = subject;
  const [file, row] = [scene.inputs.sysfs?.file, scene.sysfsOf(subject)];
  return [
    ...(node?.properties.has("compatible") ? [compatibleEvidence(scene, node)] : []),
    ...(file && row ? [{ file, line: row.line, text: `${row.bus} ${row.name} has no driver` }] : []),
  ];
}
