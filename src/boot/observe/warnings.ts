import type { Board } from "../../linux/board/board.js";
import { readString } from "../../linux/devicetree/properties.js";
import type { Crash } from "./crashes.js";
import type { Identity } from "./identity.js";
import type { Moment } from "./moments.js";
import type { BootInputs, BootWarning } from "./reading.js";
import type { Timeline } from "./timeline.js";

/** A task that hangs is always in these. */
const SLEEPS = /switch_to|schedule|mutex_lock|wait_for_co/;

const place = ({ file, line }: Moment) => (file ? `${file}:${line}` : `line ${line}`);

function otherTree(file: string, board: Board, timeline: Timeline, identity: Identity): string | undefined {
  const model = readString(board.tree.root, "model");
  const booted = timeline.model?.trim();
  const mapped = new Set(
    timeline.moments.flatMap((each) =>
      "device" in each && /^[0-9a-f]{4,}\.[a-z]/.test(each.device) ? each.device : [],
    ),
  );
  const strangers = [...mapped].filter((name) => !identity.deviceNamed(name));
  const doubt = `${file} may not be the tree that was booted`;
  // Boot loaders add a revision to the model.
  if (model && booted && !booted.startsWith(`${model.trim()} Rev`) && booted !== model.trim())
    return `${doubt}: its model is "${model}", and the log's is "${booted}"`;
  if (timeline.all("acpi").length > 0) return `${doubt}: the log's devices come from ACPI`;
  if (!(model && booted) && strangers.length > mapped.size / 2)
    return `${doubt}: it has no enabled node for ${strangers.slice(0, 3).join(", ")}`;
  return undefined;
}

function crashText({ at, frames, probe, inProbe, device }: Crash): string {
  const frame = probe ?? frames.find(({ symbol }) => !SLEEPS.test(symbol));
  const where = frame ? ` in ${frame.symbol}${frame.module ? ` [${frame.module}]` : ""}` : "";
  const during = inProbe ? `, during ${device ? `the probe of ${device}` : "a probe"}` : "";
  return `${at.cause === "oops" ? "the kernel oopsed" : "a task hangs"}${where}${during} (${place(at)})`;
}

/** What a reader must know before trusting any answer about this boot. */
export function warningsOf(
  { tree, modules }: BootInputs,
  timeline: Timeline,
  identity: Identity | undefined,
  crashes: readonly Crash[],
): BootWarning[] {
  const { release, missingRoot } = timeline;
  const [panic] = timeline.all("panic");
  const crash = crashes.find(({ inProbe }) => inProbe) ?? crashes[0];
  const texts: Record<BootWarning["kind"], string | false | undefined> = {
    "other-tree": tree && identity && otherTree(tree.file, tree.board, timeline, identity),
    "other-modules":
      !!release &&
      !!modules?.release &&
      modules.release !== release &&
      `${modules.file} holds the modules of ${modules.release}, and the log is of ${release}`,
    crash: crash && crashText(crash),
    panic: panic && `the kernel panicked: ${panic.message} (${place(panic)})`,
    "missing-root":
      missingRoot &&
      `the boot ends ${missingRoot.at.kind === "root-awaited" ? "waiting for" : "without"} its root device${missingRoot.root ? ` ${missingRoot.root}` : ""} (${place(missingRoot.at)})`,
  };
  return Object.entries(texts).flatMap(([kind, text]) =>
    text ? { kind: kind as BootWarning["kind"], text } : [],
  );
}
