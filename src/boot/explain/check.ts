import type { Moment } from "../observe/moments.js";
import type { Scene, Subject } from "./scene.js";

export const READ_THE_LIST = "cat /sys/kernel/debug/devices_deferred";
const COLLECT = "reprobe collect";
const MOST_PATHS = 4;

/** An I2C chip's name, whatever number its bus got. */
const onAnyBus = ({ device }: Subject) =>
  device?.bus === "i2c" ? device.name.replace(/^\d+/, "*") : undefined;

/** A pattern for its folder in sysfs. Only what a shell takes literally goes into a command. */
function folderOf(subject: Subject): string | undefined {
  const folder = subject.isStandIn ? undefined : (subject.name ?? onAnyBus(subject));
  return folder && /^[\w@:.,+-]+$/.test(folder.replace(/^\*/, "")) ? folder : undefined;
}

/** The command that tells the candidates apart: the one with no driver is the root. */
export function checkFor(candidates: readonly Subject[]): string {
  const folders = [...new Set(candidates)].map(folderOf);
  if (folders.length === 0 || folders.length > MOST_PATHS || folders.includes(undefined)) return COLLECT;
  return `ls -d ${folders.map((folder) => `/sys/bus/*/devices/${folder}/driver`).join(" ")}`;
}

/** The line in which that command has found it not to be bound. */
export const lineOfLack = ({ reading }: Scene, subject: Subject): Moment | undefined =>
  reading.all("lacks-driver").find(({ name }) => name === subject.name || name === onAnyBus(subject));
