import type { Board, BoardLink } from "../../../linux/board/board.js";
import { platformName } from "../../../linux/board/device-name.js";
import { memoised } from "../../../linux/devicetree/per-node.js";
import { closest, type TreeNode } from "../../../linux/devicetree/tree.js";
import { componentDevice, looksLikeDevice } from "../../../linux/kernel-log/names.js";
import { groupBy } from "../../group-by.js";
import { nodeMeantBy, onlyNodeCalled } from "../../observe/moved-node.js";
import type { Sighting } from "../../observe/sightings.js";
import { ACPI_ID, type Scene, type Subject } from "../scene.js";
import { componentHolding } from "../trouble.js";
import { ownersByPath } from "./owner-by-path.js";
import type { Wait, WaitSource } from "./wait.js";
import { leadUp } from "./words.js";

/** That what a device named earlier is what it gave up on. */
const STILL_THAT = 0.7;

/** Any device with ports has nodes of these names, so alone they name nothing. */
const IN_A_GRAPH = /^(?:endpoint|ports?)(?:@\w+)?$/;

/** 6.1 gives only a node's name, and another version's tree may have moved it. The waiter's own references tell. */
function nodeFinder({ tree }: Board) {
  return (written: string, links: readonly BoardLink[]): TreeNode | undefined => {
    const exact = written.startsWith("/") && tree.nodeAt(written);
    if (exact) return exact;
    const last = written.slice(written.lastIndexOf("/") + 1);
    const own = links
      .flatMap(({ target, supplier }) => [target, supplier.node])
      .find(({ name }) => name === last);
    const ports = links.filter(({ resource }) => resource === "endpoint");
    if (IN_A_GRAPH.test(written)) return own ?? (ports.find(({ enforced }) => enforced) ?? ports[0])?.target;
    return own ?? (written === last ? onlyNodeCalled(tree, last) : nodeMeantBy(tree, written));
  };
}

/** The device that a driver's own words name, in its reason or in the lines that led up to it. */
function mentioned(scene: Scene, sighting: Sighting): string | undefined {
  const { devices } = scene.reading;
  const { reason } = sighting;
  if (reason.kind === "component") {
    const name = componentDevice(reason.name);
    return looksLikeDevice(name) || devices.has(name) ? name : undefined;
  }
  const component = componentHolding(sighting);
  if (component || reason.kind !== "driver") return component;
  if (reason.wants?.kind === "gpio-chip") return reason.wants.chip;
  const isMissing = (name: string) =>
    /deferred|failed/.test(devices.get(name)?.state ?? "") ||
    (!devices.has(name) && (ACPI_ID.test(name) || scene.board?.deviceNamed(name) !== undefined));
  return [reason.message, ...leadUp(sighting)]
    .join(" ")
    .split(/[\s'"()]+|[:,](?: |$)/)
    .find((word) => word !== sighting.name && looksLikeDevice(word) && isMissing(word));
}

/** What the kernel itself says that a deferred device waits for: in its reason, and in sysfs. */
export const namedWaits: WaitSource = (scene) => {
  const { board } = scene;
  const findNode = board && nodeFinder(board);
  const ownerByPath = ownersByPath(scene);
  const dormant = groupBy(
    scene.evidence.sysfs?.links.filter(
      ({ status, syncStateOnly }) => status === "dormant" && !syncStateOnly,
    ) ?? [],
    ({ consumer }) => consumer,
  );

  /** A name in a driver's code may be that of a node which the tree leaves disabled. */
  const subjectCalled = memoised((name: string): Subject => {
    const subject = scene.named(name);
    if (!board || subject.device || subject.sighting) return subject;
    const isIt = (node: TreeNode) => board.ownerOf(node).kind === "disabled" && platformName(node) === name;
    const node = board.tree.nodes.find(isIt);
    return node ? scene.ofOwner(board.ownerOf(node)) : subject;
  });

  /** With no tree, a device that gave up probably did so on the supplier for which it was last held back. */
  function lastNamed(waiter: Subject): Wait[] {
    if (board || !waiter.sighting?.gaveUp) return [];
    const held = waiter.sighting.facts.findLast((each) => each.kind === "waiting");
    if (held?.reason.kind !== "supplier") return [];
    return [{ waiter, on: scene.named(held.reason.device), hold: "loose", fit: STILL_THAT }];
  }

  return (waiter) => {
    if (waiter.sighting?.state !== "deferred") return lastNamed(waiter);
    const { sighting } = waiter;
    const { reason, reasonAt, name } = sighting;
    const links = scene.linksOf(waiter);
    const waitOn = (on: Subject, more?: Partial<Wait>, target?: TreeNode): Wait => {
      const link =
        links.find((each) => each.target === target) ??
        links.find(({ supplier }) => scene.ofOwner(supplier) === on);
      return { waiter, on, hold: "named", fit: 1, isSure: true, link, through: link?.property, ...more };
    };

    function inReason(): Wait[] {
      if (reason.kind === "supplier") return [waitOn(scene.named(reason.device))];
      if (reason.kind !== "node") {
        const device = mentioned(scene, sighting);
        return device === undefined ? [] : [waitOn(subjectCalled(device), { isSure: false })];
      }
      const node = findNode?.(reason.node, links);
      const owner = node && board?.ownerOf(node);
      if (!owner) return IN_A_GRAPH.test(reason.node) ? [] : [waitOn(ownerByPath(reason.node))];
      const isItself = owner.node === node && reason.node.split("/").at(-1) === node.name;
      const isAbsent = isItself && reason.text.includes("wait for supplier");
      const on = scene.ofOwner(owner);
      // A bound device stands in for its parts, so a node in between must be a device that the board lacks.
      const inner = closest(node, (each) => each === owner.node || each.properties.has("compatible"));
      const { state, since } = on.sighting ?? {};
      const wasUp =
        state === "bound" || (state === "working" && (since?.order ?? 0) < (reasonAt?.order ?? 0));
      const isBelow = wasUp && inner && inner !== owner.node;
      return [waitOn(isBelow ? scene.at(inner.path) : on, { isAbsent }, node)];
    }
    return [...inReason(), ...(dormant.get(name) ?? []).map(({ supplier }) => waitOn(scene.named(supplier)))];
  };
};
