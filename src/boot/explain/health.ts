import type { Board, BoardDevice, BoardLink } from "../../linux/board/board.js";
import { isMemoryMapped } from "../../linux/board/child-buses.js";
import { readAliases } from "../../linux/devicetree/aliases.js";
import { compatibles, readString } from "../../linux/devicetree/properties.js";
import { isBefore } from "../../linux/kernel-log/probe-outcome.js";
import type { Scene } from "./scene.js";
import { mayHaveRefused, type Sighting } from "./sightings.js";
import type { Timeline } from "./timeline.js";

/** What the input shows of a device, directly or through the devices around it. */
export type Health = "works" | "down" | "unknown";

/** No driver gets through its probe without these. */
const INDISPENSABLE = new Set(["clock", "pin group", "power domain", "reset"]);

/** Devices with the same strings have the same driver, or lack it together. */
export const familyOf = ({ node, name }: BoardDevice): string => compatibles(node).join() || name;

/** What a node cannot provide, or use, before the driver core is up. */
const TAKES_A_DRIVER = [
  "gpio-controller",
  "#mbox-cells",
  "#phy-cells",
  "#sound-dai-cells",
  "pwms",
  "enable-gpios",
  "power-domains",
];

/** These may do their job from early in the boot, with no driver ever bound. */
export const maySetUpEarly = ({ node, bus }: BoardDevice): boolean =>
  isMemoryMapped(bus) &&
  !TAKES_A_DRIVER.some((property) => node.properties.has(property)) &&
  ["#clock-cells", "interrupt-controller"].some((property) => node.properties.has(property));

/** `named` holds the devices that the kernel itself has called not ready. */
export function healthOf(
  scene: Scene,
  board: Board,
  named: ReadonlySet<BoardDevice>,
): (device: BoardDevice) => Health {
  const stateOf = (device: BoardDevice) => scene.ofDevice(device).sighting?.state;
  const isDown = (device: BoardDevice) =>
    named.has(device) || stateOf(device) === "deferred" || stateOf(device) === "failed";
  const works = working(scene, board, isDown);
  const health = new Map<BoardDevice, Health>();

  function judge(device: BoardDevice): Health {
    const state = stateOf(device);
    if (isDown(device)) return "down";
    if (works.has(device) || !device.needsDriver) return "works";
    if (
      !state &&
      device.populated === "parent-probe" &&
      device.parent &&
      health.get(device.parent) === "down"
    ) {
      return "down";
    }
    if (maySetUpEarly(device)) return "unknown";
    if (scene.inputs.sysfs)
      return state || device.nameIsCertain || device.bus !== "platform" ? "down" : "unknown";
    const wouldBeSeen = device.nameIsCertain || device.bus !== "platform";
    return state === "rejected" || state === "unbound" || (scene.timeline.showsEveryProbe && wouldBeSeen)
      ? "down"
      : "unknown";
  }

  for (const device of board.devices) health.set(device, judge(device));
  return (device) => health.get(device) ?? "unknown";
}

/** Most drivers bind in silence. This finds those that must have, given what the others did. */
function working(scene: Scene, board: Board, isDown: (device: BoardDevice) => boolean): Set<BoardDevice> {
  const { timeline } = scene;
  const works = new Set<BoardDevice>();
  /** Devices that got past fw_devlink while it still enforced every link. */
  const early = new Set<BoardDevice>();
  const exists = new Set<BoardDevice>();
  const hasDriver = new Set<string>();
  const seesAll = timeline.showsEveryProbe || scene.inputs.sysfs !== undefined;
  const add = (device: BoardDevice | undefined) => {
    if (!device || isDown(device)) return;
    const state = scene.ofDevice(device).sighting?.state;
    if (state === "unbound" && !maySetUpEarly(device)) return;
    if (!seesAll || state === "bound" || state === "working" || maySetUpEarly(device)) works.add(device);
  };
  const supplierOf = ({ supplier }: BoardLink) => (supplier.kind === "device" ? supplier.device : undefined);
  // From 6.3 a link to a part of a device is dropped only when that device binds.
  const partsHoldOn = timeline.release !== undefined && !isBefore(timeline.release, 6, 3);

  for (const device of board.devices) {
    const { sighting } = scene.ofDevice(device);
    if (!sighting) continue;
    exists.add(device);
    if (sighting.state === "bound" || (sighting.state === "working" && !mayHaveRefused(sighting)))
      add(device);
    if (sighting.driver || (sighting.state !== "rejected" && sighting.driverRan))
      hasDriver.add(familyOf(device));
    if (gotItsDomains(sighting, timeline)) {
      for (const link of board.linksFrom(device)) if (link.failsAtTimeout) add(supplierOf(link));
    }
    if (!timeline.linksEnforced || (device.bus === "amba" && !sighting.driverRan)) continue;
    if (sighting.driverRan && timeline.isBeforeTimeout(sighting.driverRan)) early.add(device);
    for (const link of sighting.passedLinks ? board.linksFrom(device) : []) {
      const supplier = supplierOf(link);
      if (!supplier || !link.enforced) continue;
      if (link.target === supplier.node) exists.add(supplier);
      else if (partsHoldOn) add(supplier);
    }
  }
  for (const device of vouchedFor(scene, board)) add(device);
  for (const device of early) {
    for (const supplier of board
      .linksFrom(device)
      .flatMap((link) => (link.enforced && supplierOf(link)) || [])) {
      if (!isDown(supplier)) early.add(supplier);
      add(supplier);
    }
  }
  for (const device of exists) if (device.populated === "parent-probe") add(device.parent);

  for (let size = -1; size !== works.size; ) {
    size = works.size;
    for (const device of works) {
      hasDriver.add(familyOf(device));
      if (device.populated === "parent-probe") add(device.parent);
      for (const link of board.linksFrom(device)) {
        if (link.enforced && INDISPENSABLE.has(link.resource) && !scene.ofDevice(device).sighting?.gaveUp) {
          add(supplierOf(link));
        }
      }
    }
    for (const device of board.devices) {
      const isThere =
        device.populated === "boot" || exists.has(device) || (device.parent && works.has(device.parent));
      if (mayHaveRefused(scene.ofDevice(device).sighting)) continue;
      // With no list of the deferred, a device that has a driver may be on it.
      if (isThere && hasDriver.has(familyOf(device)) && (timeline.list ?? timeline.timeout)) add(device);
    }
  }
  return works;
}

/** Power domains are attached before the driver runs, and a device that lacks one gives up at the timeout. */
function gotItsDomains(
  { gaveUp, state, reason, passedLinks, messages }: Sighting,
  timeline: Timeline,
): boolean {
  if (gaveUp || !passedLinks) return false;
  const driverSpoke = reason.kind === "driver" ? !/domain/.test(reason.message) : messages.length > 0;
  return driverSpoke || (state === "deferred" && timeline.isWhole && timeline.timeout !== undefined);
}

/** Devices that the log shows at work under another name: by one of their regulators, or as an I2C adapter. */
function vouchedFor(scene: Scene, board: Board): BoardDevice[] {
  const unused = new Set(
    scene.timeline.moments.flatMap((each) => (each.kind === "regulator-unused" ? each.regulator : [])),
  );
  const regulators = board.tree.nodes.filter((node) => unused.has(readString(node, "regulator-name") ?? ""));
  const adapters = [...readAliases(board.tree)].flatMap(([alias, node]) =>
    /^i2c\d+$/.test(alias) && scene.sightings.has(alias.replace("i2c", "i2c-")) ? node : [],
  );
  return [...regulators, ...adapters]
    .map(board.ownerOf)
    .flatMap((owner) => (owner.kind === "device" ? owner.device : []));
}
