import { compatibles, readString } from "../../linux/devicetree/properties.js";
import type { TreeNode } from "../../linux/devicetree/tree.js";
import type { Evidence, Verdict } from "./diagnosis.js";
import { errorAdvice, errorInWords } from "./errors.js";
import { missingDriver } from "./missing-driver.js";
import { isPlainSyscon, lackingProperty } from "./parents.js";
import { labelOf, type Scene, type Subject } from "./scene.js";
import { isComplaint, type Sighting } from "./sightings.js";
import { cite } from "./timeline.js";
import { compatibleEvidence, treeEvidence } from "./tree-evidence.js";
import type { Wait } from "./wait.js";
import type { WaitGraph } from "./wait-graph.js";
import { resourcesIn } from "./words.js";

const LINES_BEFORE = 3;

/** The line that decided a device's state, after what its driver said just before. */
export function lastWords({ since, reasonAt, gaveUp, messages, state }: Sighting): Evidence[] {
  const end = state === "deferred" ? (reasonAt ?? since) : since;
  const before = messages.filter(({ order, message }) =>
    state === "deferred" ? isComplaint(message) : order <= (end?.order ?? order),
  );
  const moments = new Set([...before.slice(-LINES_BEFORE), gaveUp, end].flatMap((each) => each ?? []));
  return [...moments].sort((a, b) => a.order - b.order).map(cite);
}

/** Judges a subject that waits for nothing. `waits` are the edges that lead to it. */
export function verdictOn(scene: Scene, graph: WaitGraph, root: Subject, waits: readonly Wait[]): Verdict {
  const { sighting, node } = root;
  if (sighting?.state === "deferred")
    return driverDeferred(scene, root, sighting, graph.suspects.get(root) ?? []);
  // `simple-pm-bus` turns down every bus that has a more specific compatible, which says nothing of its driver.
  const isBus = node && compatibles(node).some((each) => each === "simple-bus" || each === "simple-mfd");
  if (sighting?.state === "failed" || (sighting?.state === "rejected" && !isBus))
    return probeFailed(root, sighting);
  if (node && scene.board?.ownerOf(node).kind === "disabled") return disabled(scene, node);
  const isAbsent = graph.absent.has(root);
  if (node && hasNoMaker(scene, root, isAbsent)) return notPopulated(scene, node, isAbsent);
  return missingDriver(scene, graph, root, waits);
}

function hasNoMaker(scene: Scene, { node, device, sighting }: Subject, isAbsent: boolean): boolean {
  if (!device) return isAbsent || (!!node && scene.board?.ownerOf(node).kind === "not-populated");
  if (sighting || !device.parent || device.populated === "boot" || device.bus !== "platform") return false;
  return isAbsent || isPlainSyscon(scene.ofDevice(device.parent));
}

function probeFailed(root: Subject, sighting: Sighting): Verdict {
  const failure = {
    kind: "probe-failed",
    summary: `the probe of ${labelOf(root)} failed: ${errorInWords(sighting)}`,
    evidence: lastWords(sighting),
  } as const;
  if (!sighting.gaveUp)
    return { ...failure, certainty: "proven", reasoning: [], advice: [errorAdvice(sighting, root.node)] };
  return {
    ...failure,
    certainty: "likely",
    reasoning: ["it gave up on a supplier that the kernel does not name, so the root lies further up"],
    advice: ["check that its power domain and its IOMMU have drivers"],
  };
}

function disabled(scene: Scene, node: TreeNode): Verdict {
  return {
    kind: "disabled",
    summary: `${node.path} is disabled in the device tree`,
    certainty: "proven",
    evidence: [treeEvidence(scene, node, `status = "${readString(node, "status") ?? ""}"`)],
    reasoning: [],
    advice: [`set status = "okay" in ${node.path}, or remove the references to it`],
  };
}

function driverDeferred(
  scene: Scene,
  root: Subject,
  sighting: Sighting,
  suspects: readonly Subject[],
): Verdict {
  const { reason, driver, passedLinks } = sighting;
  const words = reason.kind === "driver" ? reason.message : reason.text;
  const whose = driver ? `its driver, ${driver}` : "its own driver";
  const [resource] = resourcesIn(words);
  let doubt = `the input does not say which ${resource ?? "supplier"} it needs`;
  if (root.device) doubt = "no supplier in the tree explains it";
  if (suspects.length > 0)
    doubt = `nothing shows whether these suppliers work: ${suspects.map(labelOf).join(", ")}`;
  const where = words ? `"${words}"` : "-EPROBE_DEFER";
  return {
    kind: "driver-deferred",
    summary: `${labelOf(root)} is deferred by ${whose}${words ? `: ${words}` : ""}`,
    certainty:
      passedLinks &&
      root.device &&
      suspects.length === 0 &&
      (scene.inputs.sysfs || scene.timeline.showsEveryProbe)
        ? "proven"
        : "likely",
    evidence: lastWords(sighting),
    reasoning: [doubt],
    advice: [`find ${where} in the driver's source: the call before it asks for what is missing`],
  };
}

function notPopulated(scene: Scene, node: TreeNode, isAbsent: boolean): Verdict {
  const { parent } = node;
  const lacking = lackingProperty(node);
  return {
    kind: "not-populated",
    summary: `nothing makes a device of ${node.path}`,
    certainty: isAbsent || scene.inputs.sysfs ? "proven" : "likely",
    evidence: [compatibleEvidence(scene, !lacking && parent ? parent : node)],
    reasoning: !lacking
      ? ["a child becomes a device only below a bus, or when its parent's driver registers it"]
      : [],
    advice: [
      !lacking
        ? `add "simple-mfd" or "simple-bus" to the compatible of ${parent?.path}, or enable a driver for it that registers its children`
        : `give ${node.path} a ${lacking}`,
    ],
  };
}
