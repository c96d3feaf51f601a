import type { Scene, Subject } from "../scene.js";
import { hungProbe, warnedProbe } from "./crash.js";
import { deferredAsComponent, deferredByDriver } from "./deferred.js";
import type { Fault, Grounds, ShownFault, SilentFault } from "./fault.js";
import { missingFirmware } from "./firmware.js";
import { keptForGuest, keptOut } from "./kept-out.js";
import { missingDriver } from "./missing-driver.js";
import { failedProbe, quietRefusal, unownedChip } from "./probe.js";
import { addressTaken, disabledNode, unpopulatedNode } from "./tree.js";

/** A new kind of fault is a function in this folder, and a place in one of these lists. The first that fits counts. */
const SHOWN: readonly ShownFault[] = [disabledNode, hungProbe, missingFirmware, failedProbe, keptForGuest];
const SILENT: readonly SilentFault[] = [
  deferredAsComponent,
  deferredByDriver,
  unpopulatedNode,
  addressTaken,
  keptOut,
  warnedProbe,
  unownedChip,
  quietRefusal,
];

function first<Known>(
  rules: readonly ((known: Known, subject: Subject) => Fault | undefined)[],
  known: Known,
  subject: Subject,
): Fault | undefined {
  return rules.reduce<Fault | undefined>((fault, rule) => fault ?? rule(known, subject), undefined);
}

export const shownFault = (scene: Scene, subject: Subject): Fault | undefined => first(SHOWN, scene, subject);

/** What is wrong with a subject itself, if it does not work and nothing further up is to blame. */
export const silentFault = (grounds: Grounds, subject: Subject): Fault =>
  first(SILENT, grounds, subject) ?? missingDriver(grounds, subject);
