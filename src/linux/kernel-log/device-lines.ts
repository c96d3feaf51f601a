import type { Statement } from "./facts.js";

/** `WHO DEV: text`. A network device adds its interface, and a few drivers have a space in their name. */
const DEVICE_LINE =
  /^([^\s:]+(?: [^\s:]+(?= [0-9a-f]{3,}\.))?) ([^\s:(]\S*?)(?: \(unnamed net_device\) \(uninitialized\)| [a-z]+\d+(?: \(uninitialized\))?)?: /;

/** A class for the reason that `Entry` is one: a long log has millions of these, and keeps only its first. */
class DeviceMessage {
  readonly kind = "device-message";

  constructor(
    readonly device: string,
    readonly who: string,
    readonly message: string,
  ) {}
}

/** Reads any `dev_printk` line, for when no rule knows it. */
export function parseDeviceLine(text: string): Statement | undefined {
  const colon = text.indexOf(": ");
  // A device's line has a space before its first colon.
  if (colon < 0 || text.indexOf(" ") > colon) return undefined;
  const match = DEVICE_LINE.exec(text);
  return match ? new DeviceMessage(match[2] ?? "", match[1] ?? "", text.slice(match[0].length)) : undefined;
}
