import type { BoardDevice, BoardLink } from "../../linux/board/board.js";
import { isMemoryMapped } from "../../linux/board/child-buses.js";
import { comesLate } from "../../linux/board/coprocessor.js";
import { groupBy } from "../group-by.js";
import type { Sighting } from "../observe/sightings.js";
import { lineOfLack } from "./check.js";
import type { Scene, Subject } from "./scene.js";
import { bearing, pointsAt, wordsOf } from "./waits/words.js";

/** What the input shows of a subject, directly or through the devices around it. */
type Health = "works" | "down" | "unknown";

export interface Life {
  healthOf(subject: Subject): Health;
  /** Whether its driver is seen to be there, on it or on another device. */
  hasDriver(subject: Subject): boolean;
}

/** No driver gets through its probe without these. */
const INDISPENSABLE = new Set(["clock", "pin group", "power domain", "reset"]);

/** What a node cannot provide, or use, before the driver core is up. */
const TAKES_A_DRIVER = /^(?:gpio-controller|#(?:mbox|phy|sound-dai)-cells|pwms|enable-gpios|power-domains)$/;

/** These may do their job from early in the boot, with no driver ever bound. */
export function maySetUpEarly(scene: Scene, subject: Subject): boolean {
  const { device } = subject;
  const matches = scene.matchesOf(subject);
  if (matches.some(({ driver }) => driver.role === "early")) return true;
  if (!device || !isMemoryMapped(device.bus) || scene.driverOf(subject)) return false;
  const properties = [...device.node.properties.keys()];
  return (
    !properties.some((each) => TAKES_A_DRIVER.test(each)) &&
    properties.some((each) => each === "#clock-cells" || each === "interrupt-controller")
  );
}

/** Power domains are attached before the driver runs, and a device that lacks one gives up at the timeout. */
function gotItsDomains(scene: Scene, sighting: Sighting): boolean {
  const { gaveUp, state, reason, passedLinks, messages } = sighting;
  // A device that has several is left to ask for them itself.
  if (gaveUp || !passedLinks || wordsOf(sighting).resources.includes("power domain")) return false;
  const driverSpoke = reason.kind === "driver" || messages.length > 0;
  return driverSpoke || (state === "deferred" && scene.trustsSilence && scene.reading.timeout !== undefined);
}

/**
 * Most drivers bind in silence. This finds those that must have, given what the others did, so that no fault
 * is put where a sign of life contradicts it. `isAccused` holds for what the input shows not to work.
 */
export function lifeOf(scene: Scene, isAccused: (subject: Subject) => boolean): Life {
  const { reading, board } = scene;
  const { sysfs } = scene.evidence;
  const seesAll = (reading.showsEveryProbe && scene.trustsSilence) || sysfs !== undefined;
  const works = new Set<Subject>();
  const exists = new Set<Subject>();
  const driven = new Set<string>();
  /** Devices that got past fw_devlink while it still enforced every link. */
  const early = new Set<Subject>();

  const isAtWork = ({ sighting, device, isRetried }: Subject) =>
    sighting?.state === "bound" ||
    (sighting?.state === "working" && !isRetried) ||
    (!sighting && !!device && reading.atWork.has(device));

  /** Every bind would have a line or a row, and it has none. */
  function isMissed(subject: Subject): boolean {
    const { device, sighting } = subject;
    if (isAtWork(subject) || device?.needsDriver === false || maySetUpEarly(scene, subject)) return false;
    if (sighting?.state === "unbound" || sighting?.state === "rejected" || lineOfLack(scene, subject))
      return true;
    return (
      seesAll && (device ? device.nameIsCertain || /i2c|spi|amba/.test(device.bus) : !!scene.sysfsOf(subject))
    );
  }

  const add = (subject: Subject | undefined) => {
    if (subject && !isAccused(subject) && !isMissed(subject)) works.add(subject);
  };
  const supplierOf = ({ supplier }: BoardLink) => scene.ofOwner(supplier);
  // From 6.3 a link to a part of a device is dropped only when that device binds.
  const partsHoldOn = reading.isFrom(6, 3);

  function learnFrom(subject: Subject, sighting: Sighting): void {
    const links = scene.linksOf(subject);
    exists.add(subject);
    if (sighting.driver || (sighting.state !== "rejected" && sighting.driverRan))
      driven.add(scene.familyOf(subject));
    if (gotItsDomains(scene, sighting))
      for (const link of links) if (link.failsAtTimeout) add(supplierOf(link));
    if (!reading.linksEnforced || subject.device === board?.console) return;
    if (subject.device?.bus === "amba" && !sighting.driverRan) return;
    if (sighting.driverRan && !sighting.gaveUp && reading.isBeforeTimeout(sighting.driverRan))
      early.add(subject);
    const words = wordsOf(sighting);
    for (const link of sighting.passedLinks ? links.filter(({ enforced }) => enforced) : []) {
      if (comesLate(supplierOf(link).device)) continue;
      if (link.target === link.supplier.node) exists.add(supplierOf(link));
      else if (partsHoldOn && !pointsAt(bearing(words, link))) add(supplierOf(link));
    }
  }

  const subjects = scene.onBoard();
  for (const subject of new Set([...subjects, ...scene.seen()])) {
    if (isAtWork(subject)) add(subject);
    if (subject.sighting && subject.device) learnFrom(subject, subject.sighting);
  }
  for (const subject of scene.seen()) if (!subject.device && isAtWork(subject)) add(scene.chipOf(subject));
  for (const subject of early) {
    const suppliers = scene.linksOf(subject).flatMap((link) => (link.enforced ? supplierOf(link) : []));
    for (const supplier of suppliers.filter(({ device }) => !comesLate(device))) {
      if (!isAccused(supplier)) early.add(supplier);
      add(supplier);
    }
  }
  for (const subject of exists) add(scene.makerOf(subject));

  const vouched = new Set<string>();
  let families: Map<string, Subject[]> | undefined;
  /** With the whole list in view, a device on the chip that has its driver and is not on the list is bound. */
  function vouchFor(family: string): void {
    if (scene.listing !== "whole" || vouched.size === vouched.add(family).size) return;
    families ??= groupBy(
      subjects.filter(({ sighting }) => !sighting),
      scene.familyOf,
    );
    const isThere = (device: BoardDevice | undefined) => device?.populated === "boot";
    for (const each of families.get(family) ?? []) if (isThere(each.device)) add(each);
  }
  for (const family of driven) vouchFor(family);
  for (const subject of works) {
    if (!subject.device) continue;
    driven.add(scene.familyOf(subject));
    vouchFor(scene.familyOf(subject));
    add(scene.makerOf(subject));
    // A line from early in a probe shows only what the core fetched before it.
    if (subject.sighting?.gaveUp) continue;
    for (const link of scene.linksOf(subject))
      if (link.enforced && link.driverWaits !== "never" && INDISPENSABLE.has(link.resource))
        add(supplierOf(link));
  }

  return {
    healthOf(subject) {
      if (isAccused(subject)) return "down";
      if (works.has(subject)) return "works";
      return isMissed(subject) ? "down" : "unknown";
    },
    hasDriver: (subject) => driven.has(scene.familyOf(subject)),
  };
}
