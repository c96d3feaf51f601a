import { isMemoryMapped } from "../../../linux/board/child-buses.js";
import { compatibles } from "../../../linux/devicetree/properties.js";
import { INITCALL_LEVELS } from "../../../linux/drivers/driver.js";
import { maySetUpEarly } from "../life.js";
import type { Scene, Subject } from "../scene.js";

/** That a kernel lacks some device's driver. These are rough, and only ever rank what the input leaves open. */
const ABSENT = 0.02;

/** The factors for drivers that kernels lack more, or less, often than that. */
const KINDS: readonly (readonly [number, (scene: Scene, subject: Subject) => boolean])[] = [
  // Every configuration has these.
  [0.05, (_, { node }) => !!node && compatibles(node).some((each) => EVERYWHERE.test(each))],
  // A bus, or a block that others sit in, is enabled for the first of them that anybody needs.
  [
    0.2,
    (scene, { device }) =>
      !!device && isMemoryMapped(device.bus) && !device.firmware && scene.childrenOf(device).length > 0,
  ],
  // Early code needs no driver, and a kernel that lacked it would not get this far.
  [0.3, (scene, subject) => maySetUpEarly(scene, subject)],
  [0.03, (scene, subject) => isEarly(scene, subject)],
  // What registers early is the SoC's own, which its platform's option selects.
  [
    0.4,
    (scene, subject) =>
      !!subject.device && isMemoryMapped(subject.device.bus) && registersEarly(scene, subject),
  ],
  // Linux knows the rest of the board, so this one's driver is new or was never written.
  [4, (scene, subject) => !!subject.device && scene.matchesOf(subject).length === 0 && scene.isKnownBoard()],
  // Whoever enables a chip usually enables its functions.
  [0.15, (_, { chip }) => chip !== undefined],
  // A module needs user space to load it.
  [5, (scene, subject) => !!scene.reading.missingRoot && scene.driverOf(subject)?.status === "module"],
];

const EVERYWHERE = /^(?:regulator-fixed|fixed-(?:factor-)?clock|simple-(?:pm-)?bus|arm,(?:psci.*|gic.*))$/;

function isEarly(scene: Scene, subject: Subject): boolean {
  const { node, device } = subject;
  const isLeftAlone = device ? !device.needsDriver : !!node && scene.board?.ownerOf(node).kind === "early";
  return isLeftAlone || scene.matchesOf(subject).some(({ driver }) => driver.role === "early");
}

function registersEarly(scene: Scene, subject: Subject): boolean {
  const level = scene.driverOf(subject)?.driver.level ?? "device";
  return INITCALL_LEVELS.indexOf(level) < INITCALL_LEVELS.indexOf("subsys");
}

export const absenceOf = (scene: Scene, subject: Subject): number =>
  KINDS.reduce((chance, [factor, test]) => (test(scene, subject) ? chance * factor : chance), ABSENT);

/** That a driver which is there turns the device down in silence. A chip on a wire may not answer. */
export function refusalOf(scene: Scene, subject: Subject): number {
  const isChip = !!subject.device && !isMemoryMapped(subject.device.bus);
  return absenceOf(scene, subject) * (isChip ? 0.4 : 0.04);
}
