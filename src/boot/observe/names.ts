import type { Board } from "../../linux/board/board.js";
import { platformName } from "../../linux/board/device-name.js";
import { componentDevice, isBus, looksLikeDevice } from "../../linux/kernel-log/names.js";
import type { Moment } from "./moments.js";

/** Every name that the input has for a device, with the driver that last spoke for it. */
export type Names = ReadonlyMap<string, string | undefined>;

/** `component_bind()`: the component whose deferral a master's line reports. */
export const componentDeferredIn = (moment: Moment | undefined): string | undefined =>
  moment?.kind === "device-message"
    ? /^failed to bind (\S+) \(ops .*: -517$/.exec(moment.message)?.[1]
    : undefined;

/** The driver that a line shows to have had the device in hand. */
export function driverIn(moment: Moment): string | undefined {
  if (moment.kind === "device-message") return isBus(moment.who) ? undefined : moment.who;
  if ("driver" in moment) return moment.driver;
  const reason = "reason" in moment ? moment.reason : undefined;
  return reason?.kind === "driver" && reason.driver && !isBus(reason.driver) ? reason.driver : undefined;
}

/** The devices that a line is about, and not those that it says they wait for. */
export function subjectsOf(moment: Moment): readonly string[] {
  if (moment.kind === "in-service") return moment.devices;
  if (moment.kind === "sync-state-pending") return [moment.device, moment.consumer];
  if (moment.kind === "pin-refused") return moment.consumer ? [moment.consumer] : [];
  return "device" in moment ? [moment.device] : [];
}

export function namesIn(moments: readonly Moment[], board: Board | undefined): Names {
  const names = new Map<string, string | undefined>();
  const note = (name: string, driver?: string) => names.set(name, driver ?? names.get(name));
  for (const moment of moments) {
    for (const name of subjectsOf(moment)) note(name, driverIn(moment));
    if (moment.kind === "gpiochip-failed" && looksLikeDevice(moment.chip)) note(moment.chip);
    if (moment.kind === "pin-refused" && moment.controller) note(moment.controller);
    if (moment.kind === "early-init-failed") note(deviceOfNode(moment.node, board));
    const component = componentDeferredIn(moment);
    if (component) note(component);
    const reason = "reason" in moment ? moment.reason : undefined;
    if (reason?.kind === "supplier") note(reason.device);
    if (reason?.kind === "driver" && reason.wants?.kind === "gpio-chip") note(reason.wants.chip);
    if (reason?.kind === "driver" && reason.wants?.kind === "pin") note(reason.wants.controller);
    if (reason?.kind === "component") note(componentDevice(reason.name));
  }
  return names;
}

/** What Linux calls the device of a node that is on no bus which moves its address. */
export function plainNameOf(path: string): string {
  const [name = "", address] = path.slice(path.lastIndexOf("/") + 1).split("@");
  return address ? `${address}.${name}` : name;
}

/** The name of a node's device: by the tree, or else by the usual rule. */
export function deviceOfNode(path: string, board: Board | undefined): string {
  const node = board?.tree.nodeAt(path);
  return node ? (board?.deviceAt(node)?.name ?? platformName(node)) : plainNameOf(path);
}

/** Words that do not tell one driver from another. */
const COMMON = new Set("supply gpio gpios regulator clock clocks controller phys names".split(" "));

const wordsOf = (text: string): string[] =>
  text
    .toLowerCase()
    .split(/[^a-z0-9]+/)
    .filter((word) => word.length > 3 && !COMMON.has(word));

/** Whether two names, such as a compatible string and a driver's name, have a telling word in common. */
export function sharesWord(a: string, b: string): boolean {
  return wordsOf(a).some((one) => wordsOf(b).some((other) => one.startsWith(other) || other.startsWith(one)));
}

/** Files each item under its key or its keys, and leaves out those that have none. */
export function indexed<Item>(
  items: Iterable<Item>,
  keysOf: (item: Item) => string | readonly string[] | undefined,
): Map<string, Item[]> {
  const index = new Map<string, Item[]>();
  const file = (item: Item, key: string | undefined) => {
    if (key && !index.get(key)?.push(item)) index.set(key, [item]);
  };
  for (const item of items) {
    const keys = keysOf(item);
    if (typeof keys === "object") for (const key of keys) file(item, key);
    else file(item, keys);
  }
  return index;
}
