import { causesOf } from "./causes.js";
import type { Diagnosis, LoneFailure, OpenQuestion } from "./diagnosis.js";
import { errorInWords } from "./errors.js";
import type { GivenInputs } from "./inputs.js";
import { digestLog } from "./log-digest.js";
import { notesOn, wantedFor } from "./remarks.js";
import { labelOf, Scene, type Subject } from "./scene.js";
import { cite } from "./timeline.js";
import { lastWords } from "./verdict.js";
import { WaitGraph } from "./wait-graph.js";

/** Names the root cause behind each stuck device of one boot. */
export function diagnose(inputs: GivenInputs): Diagnosis {
  const logs = inputs.logs.map((log) => ("repeats" in log ? log : digestLog(log.file, log.facts)));
  const scene = new Scene({ ...inputs, logs });
  const graph = new WaitGraph(scene);
  const causes = causesOf(scene, graph);
  const explained = new Set(causes.flatMap(({ device, blocks }) => [device, ...blocks]));
  const stuck = graph.stuck.map(labelOf);
  const questions = graph.stuck
    .filter((each) => !explained.has(labelOf(each)))
    .map((each) => question(graph, each));
  const accountedFor = new Set([...explained, ...stuck]);
  const failures = [...scene.sightings.values()].flatMap((sighting): LoneFailure[] => {
    const { name, state, since } = sighting;
    if (state !== "failed" || !since || accountedFor.has(name)) return [];
    return [{ device: name, error: errorInWords(sighting), evidence: cite(since) }];
  });
  return {
    causes,
    unexplained: questions.map(({ device }) => device),
    questions,
    stuck,
    failures,
    notes: notesOn(scene),
    wanted: wantedFor(scene, causes, questions),
  };
}

function question(graph: WaitGraph, subject: Subject): OpenQuestion {
  const { sighting, device } = subject;
  const evidence = sighting ? lastWords(sighting) : [];
  const isAmba = device?.bus === "amba" || sighting?.since?.text.startsWith("amba ");
  let hint: string | null = null;
  if (isAmba && !sighting?.driverRan)
    hint = "an AMBA device defers until its ID can be read: check its clock and power, and that it is there";
  if (sighting?.gaveUp)
    hint = "it gave up on a supplier that the kernel does not name, usually a power domain or an IOMMU";
  return {
    device: labelOf(subject),
    node: subject.path ?? null,
    suspects: (graph.suspects.get(subject) ?? []).map(labelOf),
    evidence,
    hint,
  };
}
