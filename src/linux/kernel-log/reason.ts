import type { Reason } from "./facts.js";

export const NO_REASON: Reason = { kind: "unknown", text: "" };

const SUPPLIER = /(?:^|: |- )supplier (\S+|Fixed MDIO bus\.\d) not ready/;
const NODE = /(?:^|: |- )wait for supplier (\S*[^\s.,`])/;
const PINS = /could not find pctldev for node (\S+),/;
const COMPONENT = /ASoC: (CPU DAI|CODEC DAI|CODEC|[Pp]latform) (.{1,128}?) not registered/;

/** Reads the text that says what a device waits for, if it is one of the kernel's own phrases. */
export function namedWait(text: string): Reason | undefined {
  const device = SUPPLIER.exec(text)?.[1];
  if (device) return { kind: "supplier", device, text };
  const node = (NODE.exec(text) ?? PINS.exec(text))?.[1];
  if (node) return { kind: "node", node, text };
  const [, part, name] = COMPONENT.exec(text) ?? [];
  if (!part || !name) return undefined;
  const role = part.startsWith("CPU") ? "cpu" : part.startsWith("CODEC") ? "codec" : "platform";
  return { kind: "component", role, name, text };
}

/** Reads the second column of `devices_deferred`, which 6.8 and later also print at the timeout. */
export function parseReason(column: string): Reason {
  const text = column.trim();
  if (text === "" || text.startsWith("(reason")) return NO_REASON;
  const colon = text.indexOf(":");
  const message = text.slice(colon + 1).trim();
  return namedWait(text) ?? { kind: "driver", driver: text.slice(0, Math.max(colon, 0)), message, text };
}
