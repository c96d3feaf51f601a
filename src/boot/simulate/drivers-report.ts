import type { Board, BoardDevice } from "../../linux/board/board.js";
import { findNode } from "../../linux/board/find-node.js";
import { compatibles } from "../../linux/devicetree/properties.js";
import type { TreeNode } from "../../linux/devicetree/tree.js";
import { bestMatch, type Match } from "../../linux/drivers/kernel.js";
import { kernelNotes } from "../../linux/drivers/kernel-notes.js";
import { type DriverRow, driverRow, modulesFor } from "../../linux/drivers/match-report.js";
import { InputError } from "../../text/input-error.js";
import { holdsBack, missingDrivers, withSuppliers } from "./costs.js";
import type { FittedBoard } from "./fitted-board.js";
import { type MissingRow, missingRow } from "./missing-drivers.js";

export interface BoardDriverRow extends DriverRow {
  readonly node: string;
  /** Null for a node that is set up early, and so has no device. */
  readonly device: string | null;
}

/** What `drivers DTB --json` prints. */
export interface DriversReport {
  readonly drivers: readonly BoardDriverRow[];
  /** What has to be loaded. What is not built cannot be, and is in `missing`. */
  readonly modules: readonly string[];
  readonly missing: readonly MissingRow[];
  /** The lines to add to the configuration. */
  readonly fragment: readonly string[];
  /** The options that no line turns on. */
  readonly unmet: readonly string[];
  /** The version of Linux that the facts are from. */
  readonly catalogue: string;
  readonly notes: readonly string[];
}

export interface DriversQuery {
  /** Nodes as a user names them. Only they count, and what they wait for. */
  readonly for?: readonly string[] | undefined;
  /** The fragment builds everything in. */
  readonly builtIn?: boolean | undefined;
}

/** The device that a user means by a node, or by a part of one. */
export function deviceMeant(board: Board, node: TreeNode): BoardDevice {
  const owner = board.ownerOf(node);
  if (owner.kind === "device") return owner.device;
  const why = {
    disabled: "is disabled",
    early: "is set up before there are devices, or is plain data",
    "not-populated": "never becomes a device",
  }[owner.kind];
  throw new InputError(`${node.path} ${why}, so no driver binds to it`);
}

/** `OF_DECLARE()`: the code for those of the nodes that have no device. */
function earlyCode({ board, kernel }: FittedBoard, nodes: readonly TreeNode[]): [TreeNode, Match][] {
  return [...new Set(nodes)].flatMap((node): [TreeNode, Match][] => {
    if (board.ownerOf(node).kind !== "early" || compatibles(node).length === 0) return [];
    const match = bestMatch(kernel.driversForNode(node).filter(({ driver }) => driver.role === "early"));
    return match ? [[node, match]] : [];
  });
}

/** What stands between a controller and a file system, and is in no tree. */
const DISK_DRIVERS = [
  ["mmc", "mmc_block (CONFIG_MMC_BLOCK)"],
  ["storage", "its disk's driver, such as sd_mod (CONFIG_BLK_DEV_SD),"],
  ["usb", "usb_storage or uas, sd_mod"],
  ["pci", "its disk's driver, such as nvme,"],
] as const;

function* notesOn({ linksFrom, matchOf }: FittedBoard, wanted: BoardDevice[], all: readonly BoardDevice[]) {
  for (const { consumer, supplier } of all.flatMap((device) => linksFrom(device).filter(holdsBack))) {
    if (supplier.kind === "disabled" || supplier.kind === "not-populated") {
      yield `${consumer.name} waits for ${supplier.node.path}, which is ${supplier.kind.replace("-", " ")}. No driver mends that.`;
    }
  }
  for (const device of wanted) {
    const disk = DISK_DRIVERS.find(([kind]) => matchOf(device)?.driver.provides.includes(kind));
    if (disk)
      yield `A root on ${device.name} also takes ${disk[1]} and its file system, which no tree names.`;
  }
}

/** Each device's driver, and what to load or to build for it. */
export function driversReport(fitted: FittedBoard, query: DriversQuery = {}): DriversReport {
  const { board, kernel, matchOf, linksFrom } = fitted;
  const asked = query.for?.map((name) => findNode(board, name));
  const early = earlyCode(fitted, asked ?? []).map(([node]) => node);
  const wanted = asked?.filter((node) => !early.includes(node)).map((node) => deviceMeant(board, node));
  const hosts = fitted.devices.filter((each) => wanted?.some(({ node }) => node === each.node));
  const devices = wanted ? withSuppliers(fitted, hosts) : fitted.devices;
  const nodes = wanted
    ? [...early, ...devices.flatMap(linksFrom).map(({ supplier }) => supplier.node)]
    : board.tree.nodes;
  const found = [
    ...earlyCode(fitted, nodes).map(([node, match]) => ({ node, match, device: null })),
    ...devices.flatMap((device) => {
      const match = matchOf(device);
      const isUsed = match && (device.needsDriver || match.status !== "not-built");
      return isUsed ? { node: device.node, match, device: device.name } : [];
    }),
  ];
  const matches = found.map(({ match }) => match);
  const isThere = ({ status }: Match) =>
    status === "built-in" || (!query.builtIn && (status === "module" || status === "blacklisted"));
  const { settings, unmet } = kernel.optionsToSet(
    matches.filter((match) => !isThere(match)),
    query,
  );
  return {
    drivers: found.map(({ node, match, device }) => ({
      ...driverRow(kernel, match),
      node: node.path,
      device,
    })),
    modules: modulesFor(kernel, matches),
    missing: missingDrivers(fitted, devices).map((missing) => missingRow(kernel, missing)),
    fragment: settings.map(({ option, value }) => `${option}=${value}`),
    unmet,
    catalogue: kernel.catalogue.version,
    notes: [...kernelNotes(kernel), ...new Set(wanted ? notesOn(fitted, wanted, devices) : [])],
  };
}
