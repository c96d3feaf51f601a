import { compatibles, readString, readU32 } from "../devicetree/properties.js";
import { baseName, type TreeNode } from "../devicetree/tree.js";
import type { Catalogue, Listing } from "./catalogue.js";

/** What a bus goes by to find a device's driver. */
export interface DeviceIdentity {
  readonly compatibles: readonly string[];
  readonly bus?: string | undefined;
  /** A PrimeCell's peripheral ID, where the tree overrides the hardware's. */
  readonly ambaId?: number | undefined;
  /** Its address on its bus. On SCMI's that is a protocol. */
  readonly reg?: number | undefined;
  /** Whether it looks like a function of a chip: it has no `reg`, and its parent has. */
  readonly isFunction?: boolean | undefined;
  /** The node's name without its address, and its `device_type`, by which a few old drivers match. */
  readonly name?: string | undefined;
  readonly type?: string | undefined;
}

export const identityOf = (node: TreeNode, bus?: string): DeviceIdentity => ({
  compatibles: compatibles(node),
  bus,
  ambaId: readU32(node, "arm,primecell-periphid"),
  reg: readU32(node, "reg"),
  isFunction: !node.properties.has("reg") && node.parent?.properties.has("reg"),
  name: baseName(node),
  type: readString(node, "device_type"),
});

/** `of_alias_from_compatible()` */
const partOf = (compatible: string) => compatible.slice(compatible.indexOf(",") + 1);

const isPrimeCell = ({ bus, compatibles }: DeviceIdentity) =>
  bus ? bus === "amba" : compatibles.includes("arm,primecell");

/** The hardware holds a PrimeCell's ID. Arm's parts are numbered after theirs. */
function ambaIds({ compatibles, ambaId }: DeviceIdentity): string[] {
  if (ambaId !== undefined) return [ambaId.toString(16).padStart(8, "0")];
  return compatibles.flatMap((each) => {
    const [, family, part] = /^arm,(pl|sp)(\d\d[\dx])$/.exec(each) ?? [];
    return part ? `00${family === "sp" ? 1 : 0}41${part.replace("x", "0")}` : [];
  });
}

/** The ids that a device's bus matches besides `compatible` strings. */
export function busIds(device: DeviceIdentity): string[] {
  const { compatibles, bus, isFunction } = device;
  if (isPrimeCell(device)) return ambaIds(device).map((id) => `amba:${id}`);
  if (bus === "scmi") return device.reg === undefined ? [] : [`scmi:${device.reg.toString(16)}`];
  // A SoundWire `compatible` is a version, a maker, a part and a class.
  const soundWire = /^sdw[\da-f]([\da-f]{8})[\da-f]{2}$/.exec(compatibles[0] ?? "")?.[1];
  if (soundWire) return [`sdw:${soundWire}`];
  // A function of a chip is usually an MFD cell, called after its binding.
  const hasName = bus === "i2c" || bus === "spi" || (bus === "platform" && isFunction);
  return hasName ? compatibles.slice(0, 1).map((each) => `${bus}:${partOf(each)}`) : [];
}

/** `simple_pm_bus_probe()` refuses a node that has a more specific `compatible` than these. */
const GENERIC = ["simple-bus", "simple-mfd", "isa", "arm,amba-bus", "syscon"];

/** The `compatible` strings by which a driver can take the device. */
export const bindingCompatibles = ({ compatibles }: DeviceIdentity): string[] =>
  compatibles.filter((each, at) => at === 0 || !GENERIC.includes(each));

const CHIP_BUSES = ["i2c", "spi"];

/** Many chips have a driver for each of their buses, under one `compatible`. */
function onBus(listings: readonly Listing[], bus: string | undefined): Listing[] {
  const isCertain = listings.some(({ driver }) => driver.bus === bus);
  const isOther = (other: string) =>
    other !== bus && (isCertain || (CHIP_BUSES.includes(other) && CHIP_BUSES.includes(bus ?? "")));
  return listings.filter(
    ({ driver }) => driver.role !== "reader" && !(bus && driver.bus && isOther(driver.bus)),
  );
}

/** What the catalogue lists for a device, under each of its ids, in the order in which its bus tries them. */
export function listingsFor(catalogue: Catalogue, device: DeviceIdentity): [id: string, Listing[]][] {
  const { compatibles, bus } = device;
  const under = (id: string): [string, Listing[]] => [id, onBus(catalogue.listings(id), bus)];
  const direct = bindingCompatibles(device).map(under);
  if (
    !isPrimeCell(device) &&
    direct.some(([, found]) => found.some(({ driver }) => driver.role === "driver"))
  ) {
    return direct;
  }
  const cells = compatibles.flatMap((each) => catalogue.functionsFor(each)).map((name) => `platform:${name}`);
  // The tree does not give the IDs of CoreSight's parts, whose drivers are called after their bindings.
  const namesakes = (isPrimeCell(device) ? compatibles : []).map((each): [string, Listing[]] => [
    each,
    catalogue.named(partOf(each)).flatMap((driver) => (driver.bus === "amba" ? { driver, options: [] } : [])),
  ]);
  return [...direct, ...[...cells, ...busIds(device)].map(under), ...namesakes];
}

/** Takes a modalias, as sysfs shows it, apart into `compatible` strings or the catalogue's ids. */
export function idsOfAlias(modalias: string): { compatibles: string[]; ids: string[] } {
  const [bus = "", ...rest] = modalias.trim().split(":");
  // `of_modalias()` puts a `C` before each string, and a vendor's name is in lower case.
  const compatibles =
    bus === "of"
      ? rest
          .join(":")
          .split(/C(?=[a-z])/)
          .slice(1)
      : [];
  if (bus === "acpi") return { compatibles, ids: rest.filter(Boolean).map((id) => `acpi:${id}`) };
  return { compatibles, ids: [modalias.trim().replace(/^amba:d/, "amba:")] };
}
