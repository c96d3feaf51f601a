import { type Board, type BoardDevice, deriveBoard } from "../../linux/board/board.js";
import type { SysfsDevice } from "../../linux/bundle/sysfs.js";
import type { TreeNode } from "../../linux/devicetree/tree.js";
import { type Identity, identify } from "./identity.js";
import type { Inputs } from "./inputs.js";
import { type Misspelling, misspellings } from "./misspelling.js";
import { type Sighting, sightingsOf } from "./sightings.js";
import { type Timeline, timelineOf } from "./timeline.js";

/** Something that waits or is waited for. There is one object for each, so they compare by identity. */
export interface Subject {
  /** The device's name, if the input gives it or the tree fixes it. */
  readonly name: string | undefined;
  path: string | undefined;
  readonly sighting?: Sighting | undefined;
  readonly device?: BoardDevice | undefined;
  readonly node?: TreeNode | undefined;
}

export const labelOf = ({ name, path }: Subject): string => name ?? path ?? "";

/** The inputs, joined: what the log, the tree and sysfs each say of a device, in one place. */
export class Scene {
  readonly timeline: Timeline;
  readonly sightings: ReadonlyMap<string, Sighting>;
  readonly board: Board | undefined;
  readonly misspelling: (node: TreeNode) => Misspelling | undefined;
  private readonly identity: Identity | undefined;
  private readonly inSysfs: ReadonlyMap<string, SysfsDevice>;
  private readonly subjects = new Map<string, Subject>();

  constructor(readonly inputs: Inputs) {
    const { logs, tree, sysfs } = inputs;
    this.timeline = timelineOf(logs);
    this.sightings = sightingsOf(this.timeline, sysfs);
    this.board = tree && deriveBoard(tree.tree);
    this.misspelling = tree ? misspellings(tree.tree) : () => undefined;
    this.identity = this.board && identify(this.board, this.sightings, sysfs);
    this.inSysfs = new Map(sysfs?.devices.map((device) => [device.name, device]));
  }

  named(name: string): Subject {
    return this.intern(`device ${name}`, () => {
      const device = this.identity?.deviceNamed(name);
      const path = device?.node.path ?? this.inSysfs.get(name)?.node;
      return { name, path, sighting: this.sightings.get(name), device, node: device?.node };
    });
  }

  ofDevice(device: BoardDevice): Subject {
    const known = this.identity?.nameOf(device);
    if (known !== undefined) return this.named(known);
    const { node, name, nameIsCertain } = device;
    return this.intern(node.path, () => ({
      name: nameIsCertain ? name : undefined,
      path: node.path,
      device,
      node,
    }));
  }

  /** A node that is no device, or of which only the path is known. */
  at(path: string): Subject {
    return this.intern(path, () => ({ name: undefined, path, node: this.board?.tree.nodeAt(path) }));
  }

  sysfsOf({ name }: Subject): SysfsDevice | undefined {
    return name === undefined ? undefined : this.inSysfs.get(name);
  }

  private intern(key: string, create: () => Subject): Subject {
    const subject = this.subjects.get(key) ?? create();
    this.subjects.set(key, subject);
    return subject;
  }
}
