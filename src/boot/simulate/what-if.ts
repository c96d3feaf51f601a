import { type Board, type BoardDevice, deriveBoard } from "../../linux/board/board.js";
import { findNode } from "../../linux/board/find-node.js";
import type { BootState } from "../../model/event-log/boot-state.js";

/** Nodes as a user names them: by path, label, alias or device. */
export interface Faults {
  /** Their probes fail. */
  readonly fail?: readonly string[] | undefined;
  /** They get `status = "disabled"`. */
  readonly disable?: readonly string[] | undefined;
}

export interface FaultyBoard {
  readonly board: Board;
  readonly failing: ReadonlySet<BoardDevice>;
  /** Where a fault could not be taken as it was given. */
  readonly notes: readonly string[];
}

export function withFaults(healthy: Board, { fail = [], disable = [] }: Faults): FaultyBoard {
  const notes: string[] = [];
  const disabled = disable.map((name) => findNode(healthy, name));
  const owners = fail.map((name) => {
    const node = findNode(healthy, name);
    const owner = healthy.ownerOf(node);
    if (owner.kind !== "device") {
      notes.push(`${node.path} has no probe that could fail, so it is disabled instead`);
      disabled.push(node);
    } else if (owner.node !== node)
      notes.push(`${node.path} is part of ${owner.device.name}, so that device's probe fails`);
    return owner.node;
  });
  const board =
    disabled.length > 0 ? deriveBoard(healthy.tree, { disabled, catalogue: healthy.catalogue }) : healthy;
  return { board, failing: new Set(owners.flatMap((node) => board.deviceAt(node) ?? [])), notes };
}

/** The devices that are bound in one run and not in the other. They are matched by node, since a fault can renumber a bus. */
export function lostBetween(before: BootState, after: BootState): string[] {
  const boundIn = (state: BootState) =>
    [...state.devices.values()].filter(({ snapshot }) => snapshot.value === "bound");
  const kept = new Set(boundIn(after).map(({ name, added }) => added.node ?? name));
  return boundIn(before).flatMap(({ name, added }) => (kept.has(added.node ?? name) ? [] : name));
}
