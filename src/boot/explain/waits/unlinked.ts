import type { Board, Owner } from "../../../linux/board/board.js";
import { isAwaited } from "../../../linux/board/device.js";
import { supplierBinding } from "../../../linux/board/supplier-bindings.js";
import { readPhandle } from "../../../linux/devicetree/phandles.js";
import { compatibles } from "../../../linux/devicetree/properties.js";
import type { TreeNode } from "../../../linux/devicetree/tree.js";
import { sharesWord } from "../../observe/names.js";
import type { Scene, Subject } from "../scene.js";
import { deferringPins } from "../trouble.js";
import type { Wait, WaitSource } from "./wait.js";
import { plain, wordsOf } from "./words.js";

/** That a driver waits for what a vendor's property refers to. */
const VENDORS_OWN = 0.1;

const MAY_REFER = /,|handle$|-(?:controller|dev|device|engine|parent)$/;

const withoutVendor = (name: string) => name.replace(/^[^,]*,/, "");

type Reference = { readonly property: string; readonly owner: Owner };

function referencesOf(board: Board, node: TreeNode, test: (property: string, target: TreeNode) => boolean) {
  return [...node.properties.keys()].flatMap((property): Reference[] => {
    const target = readPhandle(board.tree, node, property);
    return target && test(property, target) ? [{ property, owner: board.ownerOf(target) }] : [];
  });
}

/** Each platform has its own name for the device that scales its CPUs, and few give it a node. */
function ofCpus(board: Board, { name, device }: Subject): Reference[] {
  const cpus = !device && name?.includes("cpufreq") ? board.tree.nodeAt("/cpus")?.children : undefined;
  const tables = (cpus ?? []).flatMap((cpu) => readPhandle(board.tree, cpu, "operating-points-v2") ?? []);
  return [...(cpus ?? []), ...new Set(tables)].flatMap((node) =>
    referencesOf(board, node, (property) => /-supply$|^(?:nvmem-cells|clocks|interconnects)$/.test(property)),
  );
}

/** A number in a property of no known binding is taken for a phandle if the property is called after that node. */
function ofVendor(board: Board, { node }: Subject): Reference[] {
  if (!node) return [];
  return referencesOf(board, node, (property, target) => {
    const names = [target.name, ...compatibles(target).map(withoutVendor)].join(" ");
    return property !== "phandle" && !supplierBinding(property) && sharesWord(withoutVendor(property), names);
  });
}

/** In any of its parts, such a number is also taken for a phandle if it leads to a device that has failed. */
function toFailed(scene: Scene, board: Board, { device }: Subject): Reference[] {
  const parts = device ? [device.node] : [];
  for (const part of parts)
    parts.push(...part.children.filter((child) => board.ownerOf(child).node === device?.node));
  const hasFailed = (target: TreeNode) => scene.ofOwner(board.ownerOf(target)).sighting?.state === "failed";
  return parts.flatMap((part) =>
    referencesOf(
      board,
      part,
      (property, target) => MAY_REFER.test(property) && !supplierBinding(property) && hasFailed(target),
    ),
  );
}

/** A pin controller that cannot hand out a pin yet lacks one of its own supplies. For a GPIO it names no consumer. */
function ofPinController(scene: Scene, waiter: Subject, deferring: ReadonlySet<Subject>): Reference[] {
  const { wants, asked } = wordsOf(waiter.sighting);
  const mayWantGpio = deferring.size > 0 && (asked.length === 0 || asked.includes("GPIO"));
  const gpios = mayWantGpio
    ? scene.linksOf(waiter).filter(({ resource, through }) => resource === "GPIO" && !through)
    : [];
  // Where the board knows which supply feeds which pin, it has a link for that.
  const isKnown = scene.linksOf(waiter).some(({ through }) => through?.resource === "GPIO");
  const controllers =
    wants?.kind === "pin"
      ? [scene.named(wants.controller)]
      : gpios
          .map(({ supplier }) => scene.ofOwner(supplier))
          .filter((each) => !isKnown && deferring.has(each));
  return controllers
    .flatMap((each) => scene.linksOf(each))
    .flatMap(({ resource, property, supplier }) =>
      resource === "regulator" ? { property, owner: supplier } : [],
    );
}

/** References of which the board makes no link of this device's. */
export const unlinkedWaits: WaitSource = (scene) => {
  const { board, reading } = scene;
  const deferring = deferringPins(scene);
  const anyFailed = [...reading.devices.values()].some(({ state }) => state === "failed");

  return (waiter) => {
    if (!board || (waiter.sighting?.state !== "deferred" && !waiter.isRetried)) return [];
    const { text } = wordsOf(waiter.sighting);
    const waits = (references: readonly Reference[], fit: number) =>
      references.flatMap(({ property, owner }): Wait[] => {
        const isSpoken = text.includes(plain(withoutVendor(property)));
        const on = scene.ofOwner(owner);
        return isAwaited(owner)
          ? [{ waiter, on, hold: "loose", fit: isSpoken ? 1 : fit, through: property }]
          : [];
      });
    return [
      ...waits([...ofCpus(board, waiter), ...ofPinController(scene, waiter, deferring)], 1),
      ...waits(
        [...ofVendor(board, waiter), ...(anyFailed ? toFailed(scene, board, waiter) : [])],
        VENDORS_OWN,
      ),
    ];
  };
};
