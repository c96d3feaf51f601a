import type { Subject } from "./scene.js";

export const READ_THE_LIST = "cat /sys/kernel/debug/devices_deferred";
const COLLECT = "reprobe collect";
const MOST_PATHS = 4;

/** A pattern for its folder in sysfs. Only what a shell takes literally goes into a command. */
function folderOf({ name, device }: Subject): string | undefined {
  const steady = device?.bus === "i2c" ? device.name.replace(/^\d+/, "*") : undefined;
  const folder = name ?? steady;
  return folder && /^[\w@:.,+-]+$/.test(folder.replace(/^\*/, "")) ? folder : undefined;
}

/** The command that tells the candidates apart: the one with no driver is the root. */
export function checkFor(candidates: readonly Subject[]): string {
  const folders = [...new Set(candidates)].map(folderOf);
  if (folders.length === 0 || folders.length > MOST_PATHS || folders.includes(undefined)) return COLLECT;
  return `ls -d ${folders.map((folder) => `/sys/bus/*/devices/${folder}/driver`).join(" ")}`;
}
