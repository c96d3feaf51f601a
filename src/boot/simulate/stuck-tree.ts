import type { BootState } from "../../model/event-log/boot-state.js";
import { blockerOf, describeRoot } from "../../model/event-log/stuck.js";
import { counted, type Line, styled } from "../../text/styled.js";

const MOST_ROOTS = 10;
const MOST_LINES_A_ROOT = 16;

interface Forest {
  readonly roots: string[];
  /** For each device, those that it holds back directly. */
  readonly victims: Map<string, string[]>;
}

/** Follows each stuck device up to a root, or to a device that has been followed already. */
function forestOf(state: BootState, stuck: readonly string[]): Forest {
  const forest: Forest = { roots: [], victims: new Map() };
  for (const start of stuck) {
    const path = new Set<string>();
    let at: string | undefined = start;
    for (; at !== undefined && !forest.victims.has(at) && !path.has(at); at = blockerOf(state, at))
      path.add(at);
    // A cycle is cut behind the member that was reached last.
    let above = at !== undefined && forest.victims.has(at) ? at : undefined;
    for (const name of [...path].reverse()) {
      forest.victims.set(name, []);
      (above === undefined ? forest.roots : forest.victims.get(above))?.push(name);
      above = name;
    }
  }
  return forest;
}

function sizeOf({ victims }: Forest, root: string): number {
  const all = [root];
  for (const name of all) for (const victim of victims.get(name) ?? []) all.push(victim);
  return all.length - 1;
}

function note(state: BootState, name: string): string {
  const device = state.devices.get(name);
  if (!device) return "not registered until its parent binds";
  if (device.failure && !state.pending.has(name)) return `gave up and failed with ${device.failure}`;
  return device.reason ?? `waits for ${device.waitsFor}`;
}

/** A root that gave up on a supplier has none to blame any more: that one has bound since. */
function lateness(state: BootState, root: string): string {
  const { failure, waitsFor } = state.devices.get(root) ?? {};
  const hasGivenUp = failure && waitsFor !== undefined && !state.pending.has(root) && !state.isObserved;
  return hasGivenUp && blockerOf(state, root) === undefined ? `: ${waitsFor} came too late` : "";
}

/** The stuck devices as trees under their roots, the largest first. */
export function stuckTrees(state: BootState, stuck: readonly string[]): Line[] {
  const forest = forestOf(state, stuck);
  const groups = forest.roots
    .map((root) => ({ root, size: sizeOf(forest, root) }))
    .sort((a, b) => b.size - a.size);
  const lines = groups.slice(0, MOST_ROOTS).flatMap(({ root, size }) => {
    const branches: Line[] = [];
    const draw = (name: string, indent: string) => {
      const victims = forest.victims.get(name) ?? [];
      for (const [index, victim] of victims.entries()) {
        if (branches.length === MOST_LINES_A_ROOT) return;
        const isLast = index === victims.length - 1;
        branches.push([`${indent}${isLast ? "└─" : "├─"} ${victim}  `, styled("dim", note(state, victim))]);
        draw(victim, indent + (isLast ? "   " : "│  "));
      }
    };
    draw(root, "  ");
    const rest = size > branches.length ? [`  … and ${counted(size - branches.length, "more device")}`] : [];
    return [
      ["  ", styled("bold", root), ` ${describeRoot(state, root)}${lateness(state, root)}`],
      ...branches,
      ...rest,
    ];
  });
  return groups.length > MOST_ROOTS
    ? [...lines, `  … and ${counted(groups.length - MOST_ROOTS, "more root")}`]
    : lines;
}
