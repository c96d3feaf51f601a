import type { Board, BoardDevice, BoardLink, Owner } from "../../linux/board/board.js";
import type { SysfsDevice } from "../../linux/bundle/sysfs.js";
import { memoised } from "../../linux/devicetree/per-node.js";
import { compatibles } from "../../linux/devicetree/properties.js";
import type { TreeNode } from "../../linux/devicetree/tree.js";
import { bestMatch, type Kernel, type Match } from "../../linux/drivers/kernel.js";
import { bootInputsOf, type Evidence } from "../evidence.js";
import { groupBy } from "../group-by.js";
import { indexed, plainNameOf } from "../observe/names.js";
import { readBoot } from "../observe/read-boot.js";
import type { Reading } from "../observe/reading.js";
import type { Sighting } from "../observe/sightings.js";
import { componentHolding, retriesOf, showsTrouble } from "./trouble.js";

/** Something that waits or is waited for. There is one object for each, so they compare by identity. */
export interface Subject {
  /** The device's name, if the input gives it or the tree fixes it. */
  readonly name: string | undefined;
  path: string | undefined;
  readonly sighting?: Sighting | undefined;
  /** The input shows it to have deferred or failed. */
  readonly isInTrouble?: boolean;
  /** Its probe has run more than once, and no line shows that the last run went better. */
  readonly isRetried?: boolean;
  /** It is bound and on no list, but it defers each time that its master binds it. */
  readonly isComponent?: boolean;
  /** Only its module is known, so `name` is its driver's. */
  readonly isStandIn?: boolean;
  readonly device?: BoardDevice | undefined;
  readonly node?: TreeNode | undefined;
  /** Its drivers, where the wait that led to it knows them and no node does. */
  drivers?: readonly Match[];
  /** The chip of which it is a function that has no node of its own. */
  chip?: Subject;
}

export const labelOf = ({ name, path }: Subject): string => name ?? path ?? "";

/** A name without the number that the platform bus gave it. */
const stemOf = (name: string): string => name.replace(/\.\d+(?:\.auto)?$/, "");

const DEVICES_IN_EXCERPT = 8;

export const ACPI_ID = /^(?:i2c-|spi-)?([A-Z][A-Z0-9]{6,7}):\d\d$/;

/** An ACPI id, a function of Intel's chipset, or the sound card that one of those has. */
const isOfPc = (name: string) =>
  ACPI_ID.test(name) || /^0000:00:1f\.|^(?:sof_|skl_hda|acp\d*[_-])/.test(name);

/** A few lines do not say what kind of machine they are from, but their names may. */
function looksLikePc({ firmware, devices, stuck, uncertain }: Reading): boolean {
  if (firmware) return firmware === "acpi";
  const deferred = [...stuck, ...uncertain];
  const areOnRootBus = deferred.length > 0 && deferred.every((name) => name.startsWith("0000:00:"));
  return areOnRootBus || [...devices.keys()].some(isOfPc);
}

/** The inputs, joined: what the log, the tree, sysfs and the catalogue each say of a device, in one place. */
export class Scene {
  readonly reading: Reading;
  /** A boot of the same board that went well. */
  readonly baseline: Reading | undefined;
  readonly board: Board | undefined;
  readonly kernel: Kernel;
  /** Nothing says that the tree is another board's. */
  readonly trustsTree: boolean;
  /** Nothing says that the kernel is far from the catalogue's. */
  readonly trustsCatalogue: boolean;
  /** The log is whole and has lost no lines, so what it does not say counts. */
  readonly trustsSilence: boolean;
  /** The input is a few lines that somebody picked, so a complaint among them is probably the trouble. */
  readonly isExcerpt: boolean;
  /** The machine has ACPI, so there is no tree to ask for and no node to mend. */
  readonly isPc: boolean;
  /** How much of the deferred list the input shows. People paste only the rows that they care about. */
  readonly listing: "whole" | "part" | "none";
  private readonly heldComponents: ReadonlySet<string>;
  private readonly subjects = new Map<string, Subject>();
  private strangerCount: number | undefined;
  private byMaker: ReadonlyMap<unknown, BoardDevice[]> | undefined;
  private byFunction: ReadonlyMap<string, Subject[]> | undefined;
  private byStem: ReadonlyMap<string, Subject[]> | undefined;
  private readonly sysfsByName: ReadonlyMap<string, SysfsDevice>;
  private readonly sysfsByNode: ReadonlyMap<string | undefined, SysfsDevice>;

  constructor(
    readonly evidence: Evidence,
    baseline: Evidence | undefined,
  ) {
    const { kernel, sysfs, notes } = evidence;
    const inputs = bootInputsOf(evidence);
    const reading = readBoot(inputs);
    const release = reading.release ?? kernel.config?.release;
    const hasLostLines = notes.some(({ kind }) => /chopped|one-line|unread|long-line/.test(kind));
    this.reading = reading;
    this.baseline = baseline && readBoot({ logs: baseline.logs, sysfs: baseline.sysfs, tree: inputs.tree });
    this.board = inputs.tree?.board;
    this.kernel = kernel;
    this.trustsTree = !reading.warnings.some(({ kind }) => kind === "other-tree");
    this.trustsCatalogue = release === undefined || kernel.distanceFrom(release) !== "far";
    this.trustsSilence = reading.isWhole && !hasLostLines;
    this.isExcerpt = !reading.isWhole && !sysfs && reading.devices.size <= DEVICES_IN_EXCERPT;
    this.isPc = !this.board && looksLikePc(reading);
    const hasRows = reading.all("pending").length + reading.all("listed").length > 0;
    this.listing = reading.list || (this.trustsSilence && hasRows) ? "whole" : hasRows ? "part" : "none";
    this.heldComponents = new Set(
      [...reading.devices.values()].flatMap((each) => componentHolding(each) ?? []),
    );
    this.sysfsByName = new Map(sysfs?.devices.map((device) => [device.name, device]));
    this.sysfsByNode = new Map(sysfs?.devices.toReversed().map((device) => [device.node, device]));
  }

  readonly named: (name: string) => Subject = memoised((name: string): Subject => {
    const device = this.reading.identity?.deviceNamed(name);
    // A line may name a device that has none of its own.
    const silent = device || this.reading.devices.has(name) ? undefined : this.board?.deviceNamed(name);
    if (silent?.nameIsCertain && this.reading.identity?.nameOf(silent) === undefined)
      return this.ofDevice(silent);
    const path = device?.node.path ?? this.sysfsByName.get(name)?.node;
    const node = device?.node ?? (path === undefined ? undefined : this.board?.tree.nodeAt(path));
    const sighting = this.reading.devices.get(name);
    const isComponent = this.heldComponents.has(name);
    const isInTrouble = isComponent || showsTrouble(this, sighting);
    const isRetried = isComponent || (!!sighting && retriesOf(this, sighting) > 0);
    return { name, path, sighting, isComponent, isInTrouble, isRetried, device, node };
  });

  readonly ofDevice = memoised((device: BoardDevice): Subject => {
    const known = this.reading.identity?.nameOf(device);
    if (known !== undefined) return this.named(known);
    const { node, nameIsCertain } = device;
    const [name, path] = [nameIsCertain ? device.name : undefined, node.path];
    return this.intern(path, () => ({ name, path, sighting: undefined, isInTrouble: false, device, node }));
  });

  /** Of a disabled owner, that is the node that has the status. */
  ofOwner(owner: Owner): Subject {
    if (owner.kind === "device") return this.ofDevice(owner.device);
    // The input outranks the tree, which may be a relative's, or lack an overlay.
    const live = this.liveAt(owner.node);
    if (live) return Object.assign(live, { path: owner.node.path });
    const isStale = owner.kind === "disabled" && this.liveAt(owner.disabledAt);
    return this.at((owner.kind === "disabled" && !isStale ? owner.disabledAt : owner.node).path);
  }

  /** A node that is no device, or of which only the path is known. */
  at(path: string): Subject {
    return this.intern(path, () => ({ name: undefined, path, node: this.board?.tree.nodeAt(path) }));
  }

  /** What a module drives, where nothing else is known of it. */
  ofModule(module: string): Subject | undefined {
    const drivers = this.kernel.driversInModule(module);
    const name = drivers[0]?.driver.name;
    return name ? { name, path: undefined, drivers, isStandIn: true } : undefined;
  }

  functionOf(chip: Subject, name: string, drivers: readonly Match[]): Subject {
    const known = { path: chip.path, drivers, chip };
    const seen = this.seenAs(name).find((each) => !each.device && (each.chip ?? chip) === chip);
    return seen
      ? Object.assign(seen, known)
      : this.intern(`${name} of ${chip.path}`, () => ({ name, ...known }));
  }

  /** Every device that the input names. */
  seen(): Subject[] {
    return [...new Set([...this.reading.devices.keys(), ...this.heldComponents])].map((name) =>
      this.named(name),
    );
  }

  /** Every device of the tree. */
  onBoard(): Subject[] {
    return this.board?.devices.map((device) => this.ofDevice(device)) ?? [];
  }

  /** Those in the input that a driver has registered under this name, whatever number they got. */
  seenAs(stem: string): readonly Subject[] {
    this.byStem ??= groupBy(this.seen(), ({ name = "" }) => stemOf(name));
    return this.byStem.get(stem) ?? [];
  }

  /** The one device of the tree whose driver registers a function of this name. */
  chipOf({ name = "" }: Subject): Subject | undefined {
    this.byFunction ??= indexed(this.onBoard(), (chip) => [
      ...new Set(this.driverOf(chip)?.driver.functions.map((each) => each.name)),
    ]);
    const [only, other] = this.byFunction.get(stemOf(name)) ?? [];
    return other ? undefined : only;
  }

  linksOf({ device }: Subject): readonly BoardLink[] {
    return (device && this.board?.linksFrom(device)) || [];
  }

  /** The device whose probe registers it. */
  makerOf({ device }: Subject): Subject | undefined {
    return device?.populated === "parent-probe" && device.parent ? this.ofDevice(device.parent) : undefined;
  }

  /** The devices that exist only once its probe has registered them. */
  childrenOf(device: BoardDevice | undefined): readonly BoardDevice[] {
    this.byMaker ??= groupBy(
      this.board?.devices ?? [],
      ({ parent, populated }) => populated !== "boot" && parent,
    );
    return (device && this.byMaker.get(device)) || [];
  }

  sysfsOf({ name }: Subject): SysfsDevice | undefined {
    return name === undefined ? undefined : this.sysfsByName.get(name);
  }

  /** All code that knows it, the most specific first. */
  readonly matchesOf = memoised((subject: Subject): readonly Match[] => {
    const { kernel } = this;
    const { drivers, node, device, name = "", sighting } = subject;
    if (drivers) return drivers;
    const modalias = this.sysfsOf(subject)?.modalias;
    const acpi = ACPI_ID.exec(name)?.[1];
    const printed = sighting?.driver ?? this.baseline?.devices.get(name)?.driver;
    const lookups = [
      () => (node && node.parent?.name !== "cpus" ? kernel.driversForNode(node, device?.bus) : []),
      () => (modalias ? kernel.driversForAlias(modalias) : []),
      () => (acpi ? kernel.driversForAlias(`acpi:${acpi}:`) : []),
      () => (printed ? kernel.driversNamed(printed) : []),
      () => (printed && /^\d+-/.test(name) ? kernel.driversForAlias(`i2c:${printed}`) : []),
      () =>
        node?.properties.has("compatible") && node.parent?.name !== "cpus"
          ? []
          : kernel.driversForAlias(`platform:${stemOf(name)}`),
    ];
    return lookups.reduce<Match[]>((found, lookUp) => (found.length > 0 ? found : lookUp()), []);
  });

  /** How many of the tree's devices the catalogue knows nothing of. */
  strangers(): number {
    this.strangerCount ??= this.onBoard().filter((each) => this.matchesOf(each).length === 0).length;
    return this.strangerCount;
  }

  /** The driver that decides its fate. */
  driverOf(subject: Subject): Match | undefined {
    const matches = this.matchesOf(subject);
    return matches.length === 0
      ? undefined
      : bestMatch(matches.filter(({ driver }) => driver.role === "driver"));
  }

  /** A driver, and then the drivers of the devices that it registers by name. */
  readonly withFunctions = memoised((match: Match): readonly Match[] => [
    match,
    ...this.kernel.functionsOf(match),
  ]);

  /** Devices of one family have the same driver, or lack it together. */
  readonly familyOf = memoised((subject: Subject): string => {
    const match = this.driverOf(subject);
    if (match) return `${match.module} ${match.options.join()}`;
    return (subject.node && compatibles(subject.node).join()) || labelOf(subject);
  });

  /** The device that the input shows a node to have, although the board makes none of it. */
  private liveAt({ path, name: own }: TreeNode): Subject | undefined {
    const name = this.sysfsByNode.get(path)?.name ?? (own.includes("@") ? plainNameOf(path) : "");
    const subject = this.reading.devices.has(name) ? this.named(name) : undefined;
    return subject?.device ? undefined : subject;
  }

  private intern(key: string, create: () => Subject): Subject {
    const subject = this.subjects.get(key) ?? create();
    this.subjects.set(key, subject);
    return subject;
  }
}
