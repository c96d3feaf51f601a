import type { Board, BoardLink, Owner } from "../../linux/board/board.js";
import type { TreeNode } from "../../linux/devicetree/tree.js";
import type { Reason } from "../../linux/kernel-log/facts.js";
import { looksLikeDevice } from "../../linux/kernel-log/names.js";
import { componentDevice } from "./identity.js";
import { ownerByPath } from "./owner-by-path.js";
import type { Scene, Subject } from "./scene.js";
import type { Wait } from "./wait.js";
import { sharesWord } from "./words.js";

/** The subject that stands for an owner. Of a disabled one, that is the node that has the status. */
export function subjectOf(scene: Scene, owner: Owner): Subject {
  if (owner.kind === "device") return scene.ofDevice(owner.device);
  return scene.at((owner.kind === "disabled" ? owner.disabledAt : owner.node).path);
}

export interface NamedWait extends Wait {
  /** The kernel named the supplier's own node, which it does only while there is no such device. */
  readonly isAbsent?: boolean;
}

/** What the kernel's own reason says that a deferred device waits for. */
export function namedSupplier(scene: Scene, consumer: Subject): NamedWait | undefined {
  const { board } = scene;
  const reason = consumer.sighting?.reason;
  const links = (consumer.device && board?.linksFrom(consumer.device)) || [];
  const proven = { basis: "kernel", certainty: "proven" } as const;
  if (reason?.kind === "supplier") {
    const on = scene.named(reason.device);
    return { ...proven, on, link: links.find(({ supplier }) => supplier.node === on.node) };
  }
  if (reason?.kind === "node") {
    const node = board && findNode(board, reason.node, links);
    if (!node) return { ...proven, on: ownerByPath(scene, reason.node, consumer.sighting?.reasonAt) };
    const owner = board.ownerOf(node);
    const link =
      links.find(({ target }) => target === node) ??
      links.find(({ supplier }) => supplier.node === owner.node);
    const isAbsent = owner.node === node && reason.text.includes("wait for supplier");
    return { ...proven, on: subjectOf(scene, owner), link, isAbsent };
  }
  const on = reason && mentioned(scene, consumer, reason, links);
  return (
    on && {
      on,
      basis: "kernel",
      certainty: "likely",
      link: links.find(({ supplier }) => supplier.node === on.node),
    }
  );
}

/** 6.1 prints only the node's name, which is sought first among what the device refers to. */
function findNode(board: Board, name: string, links: readonly BoardLink[]): TreeNode | undefined {
  if (name.startsWith("/")) return board.tree.nodeAt(name);
  const near = links
    .flatMap(({ target, supplier }) => [target, supplier.node])
    .filter((node) => node.name === name);
  const found = near.length > 0 ? near : board.tree.nodes.filter((node) => node.name === name).slice(0, 2);
  const isSuspect = (node: TreeNode) => board.ownerOf(node).kind !== "early";
  return near.length > 0 || found.length === 1 ? (found.find(isSuspect) ?? found[0]) : undefined;
}

/** A device that a sound card's or a driver's own words name. */
function mentioned(
  scene: Scene,
  consumer: Subject,
  reason: Reason,
  links: readonly BoardLink[],
): Subject | undefined {
  const isDown = (name: string) =>
    name !== consumer.name && /deferred|failed/.test(scene.sightings.get(name)?.state ?? "");
  if (reason.kind === "driver") {
    const name = reason.message
      .split(/[\s'"()]+|[:,](?: |$)/)
      .find((word) => looksLikeDevice(word) && isDown(word));
    return name === undefined ? undefined : scene.named(name);
  }
  if (reason.kind !== "component" || reason.name === "(null)") return undefined;
  const name = componentDevice(reason.name);
  if (looksLikeDevice(name) || scene.sightings.has(name)) return scene.named(name);
  if (links.some(({ resource }) => resource === "audio component")) return undefined;
  const byDriver = [...scene.sightings.values()].find(
    (each) => isDown(each.name) && sharesWord(each.driver ?? "", name),
  );
  return scene.named(byDriver?.name ?? name);
}
