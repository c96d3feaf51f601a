import type { Statement } from "./facts.js";

/** `WHO DEV: text`. A network device adds its interface, and a few drivers have a space in their name. */
const DEVICE_LINE =
  /^([^\s:]+(?: [^\s:]+(?= [0-9a-f]{3,}\.))?) ([^\s:]\S*?)(?: \(unnamed net_device\) \(uninitialized\)| [a-z]+\d+(?: \(uninitialized\))?)?: /;
/** What follows the first colon when a port, a host or a component has come up. */
const IN_SERVICE = /: (?:tty\w+ at |SDHCI controller on (\S+) \[|bound (\S+) \(ops )/y;
const DISPLAY_IS_UP = /^\[drm\] Initialized .* for (\S+) on minor/;
const SYSFS_PATH = "/devices/";
const UNUSED = ": disabling";
const MODULE_INIT = /^calling .* \[(\w+)\] @/;

/** Reads a line that is no form of the driver core's, but shows a driver at work. */
export function parseDeviceLine(text: string): Statement | undefined {
  const display = text[0] === "[" ? DISPLAY_IS_UP.exec(text)?.[1] : undefined;
  if (display) return { kind: "in-service", devices: [display] };
  const colon = text.indexOf(": ");
  if (colon < 0) {
    const module = text[0] === "c" && text.includes("[") ? MODULE_INIT.exec(text)?.[1] : undefined;
    return module === undefined ? undefined : { kind: "module-loaded", module };
  }
  if (text.length === colon + UNUSED.length && text.endsWith(UNUSED) && text.indexOf(" ") > colon) {
    return { kind: "regulator-unused", regulator: text.slice(0, colon) };
  }
  IN_SERVICE.lastIndex = colon;
  const service = IN_SERVICE.exec(text);
  if (service) {
    const device = service[1] ?? service[2] ?? text.slice(text.lastIndexOf(" ", colon) + 1, colon);
    return { kind: "in-service", devices: [device] };
  }
  const path = text.indexOf(SYSFS_PATH, colon);
  if (path > 0 && text.endsWith(" as ", path)) {
    return { kind: "in-service", devices: text.slice(path + SYSFS_PATH.length).split("/") };
  }
  // A device's line has a space before its first colon.
  if (text.indexOf(" ") > colon) return undefined;
  const match = DEVICE_LINE.exec(text);
  if (!match) return undefined;
  return {
    kind: "device-message",
    device: match[2] ?? "",
    who: match[1] ?? "",
    message: text.slice(match[0].length),
  };
}
