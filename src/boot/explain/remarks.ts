import { kernelNotes } from "../../linux/drivers/kernel-notes.js";
import { counted } from "../../text/styled.js";
import { groupBy } from "../group-by.js";
import { toneOf } from "../observe/tone.js";
import { someOf } from "../simulate/some-of.js";
import { MOST_CAUSES_OF_ONE } from "./causes.js";
import type { Diagnosis } from "./diagnosis.js";
import { bystanderNote } from "./faults/bystanders.js";
import type { Scene } from "./scene.js";

/** A diagnosis before its remarks. `isCut`: some cause does not list all that it blocks. */
type Findings = Omit<Diagnosis, "notes" | "wanted"> & { readonly isCut: boolean };

type Remark = (scene: Scene, findings: Findings) => string | readonly string[] | false | undefined;

const some = (names: readonly string[]): string => someOf([...new Set(names)], 5);

const MISHAPS = /^(?:no-irq-domain|gpiochip-failed|pin-refused|firmware-failed|module-refused)$/;

/** What the reader should know beside the causes. A new remark is an entry here. */
const NOTES: readonly Remark[] = [
  ({ reading }) => reading.warnings.map(({ text }) => text),
  ({ reading: { missingRoot, rootHolders } }) =>
    missingRoot &&
    (rootHolders.length > 0
      ? `the root device is probably on ${some(rootHolders)}, so mend that first`
      : "nothing that is stuck or failed looks like the root device's controller: check that its driver is built in or in the initramfs, and root="),
  ({ evidence: { tree, sysfs }, board }) => {
    const isLacking = (path: string) => {
      const node = board?.tree.nodeAt(path);
      return !node || board?.ownerOf(node).kind === "disabled";
    };
    const rows = tree?.origin === "boot-time" ? (sysfs?.devices ?? []) : [];
    const added = rows.flatMap(({ name, node }) => (node !== undefined && isLacking(node) ? name : []));
    return (
      added.length > 0 &&
      `the bundle has the boot loader's tree, without the overlay that added ${some(added)}; collect it again`
    );
  },
  ({ evidence }) => evidence.notes.map(({ text }) => text),
  ({ kernel, reading }, { causes }) =>
    (!!kernel.config || causes.some(({ fix }) => fix)) && kernelNotes(kernel, reading.release),
  ({ reading }) => {
    const gone = reading.all("pending").flatMap(({ device }) => {
      const { verdict, state = "" } = reading.devices.get(device) ?? {};
      return !verdict && /bound|working|seen/.test(state) ? device : [];
    });
    return gone.length > 0 && `pending at the timeout, but no longer: ${some(gone)}`;
  },
  ({ reading }, { stuck }) => {
    const consumers = reading.all("sync-state-pending").map(({ consumer }) => consumer);
    const isStuck = new Set(stuck);
    const matters = consumers.every((name) => isStuck.has(name))
      ? "it follows from what is stuck"
      : "it matters only if you need that device";
    return (
      consumers.length > 0 &&
      `"sync_state() pending" means that a working supplier stays as the boot loader left it while a consumer is not bound (${some(consumers)}); ${matters}`
    );
  },
  ({ reading }) => {
    const devices = reading.all("link-failed").map(({ device }) => device);
    return (
      devices.length > 0 &&
      `"Failed to create device link" means that fw_devlink left a link out (${some(devices)}); it holds no probe back`
    );
  },
  ({ reading }) => {
    const devices = reading
      .all("device-message")
      .flatMap(({ device, message }) => (message === "probe deferral not supported" ? device : []));
    return (
      devices.length > 0 &&
      `"probe deferral not supported" means that a supplier was not there yet, and that a driver which uses platform_driver_probe() is never tried again (${some(devices)}); register it with platform_driver_register()`
    );
  },
  ({ isExcerpt, reading }, { causes, failures, stuck, uncertain }) => {
    if (!isExcerpt || [causes, failures, stuck, uncertain].some(({ length }) => length > 0)) return false;
    const line = reading.moments.findLast((each) =>
      each.kind === "device-message" ? toneOf(each.message) !== "plain" : MISHAPS.test(each.kind),
    );
    return line
      ? `"${line.text}" (${line.file}:${line.line}) may be trouble, but no line shows that a probe ended there; give the whole log`
      : !reading.list && "these few lines show no deferral, and do not rule one out";
  },
  (_, { stuck }) =>
    [...groupBy(stuck, bystanderNote)].flatMap(([note, names]) => (note ? `${some(names)}: ${note}` : [])),
  ({ baseline }, { stuck, newlyStuck }) => {
    const old = stuck.length - (newlyStuck?.length ?? 0);
    const isNew = new Set(newlyStuck);
    const names = stuck.filter((name) => !isNew.has(name));
    return baseline && old > 0 && `${counted(old, "device")} stuck in the baseline too: ${some(names)}`;
  },
  (_, { isCut }) =>
    isCut &&
    `where a device has more than ${MOST_CAUSES_OF_ONE} causes, what waits for it is listed under only that many`,
];

const isOpen = ({ questions, causes }: Findings) =>
  questions.length > 0 || causes.some(({ certainty, kind }) => certainty === "likely" || kind === "unbound");

/** The further files that would settle what is only likely, or not explained at all. */
const WANTED: readonly Remark[] = [
  (scene, findings) =>
    (isOpen(findings) || findings.doubts.length > 0) &&
    !scene.board &&
    !scene.isPc &&
    "the device tree (--dtb) to follow suppliers that the kernel does not name",
  ({ reading }, { causes, questions, uncertain }) => {
    const lacksReasons = [...reading.devices.values()].some(
      ({ state, reasonAt }) => state === "deferred" && !reasonAt,
    );
    const isEmptyHanded = causes.length + questions.length === 0 && !reading.showsEveryProbe;
    return (
      !reading.list &&
      (lacksReasons || isEmptyHanded || uncertain.length > 0) &&
      "/sys/kernel/debug/devices_deferred to see what is deferred now, and why"
    );
  },
  ({ reading }, findings) =>
    isOpen(findings) &&
    reading.all("boot").length === 0 &&
    "the kernel log (dmesg) to see which probes failed",
  ({ kernel }, { causes, questions }) =>
    !kernel.config &&
    [...causes, ...questions.flatMap(({ candidates }) => candidates)].some(({ fix }) => fix?.config.length) &&
    "the kernel's configuration (--config) to see which driver it lacks",
  ({ evidence }, findings) =>
    isOpen(findings) && !evidence.sysfs && "a bundle from `reprobe collect` to be certain of what is bound",
];

export function remarksOn(scene: Scene, findings: Findings): Pick<Diagnosis, "notes" | "wanted"> {
  const say = (remarks: readonly Remark[]) => remarks.flatMap((remark) => remark(scene, findings) || []);
  return { notes: say(NOTES), wanted: say(WANTED) };
}
