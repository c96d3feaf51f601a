import type { Reason, Statement, Want } from "./facts.js";
import { isBus } from "./names.js";

export const NO_REASON: Reason = { kind: "unknown", text: "" };

const SUPPLIER = /(?:^|: |- )supplier (\S+|Fixed MDIO bus\.\d) not ready/;
const NODE = /(?:^|: |- )wait for supplier (\S*[^\s.,`])/;
const PINS = /could not find pctldev for node (\S+),/;
const COMPONENT = /ASoC: (CPU DAI|CODEC DAI|CODEC|[Pp]latform) (.{1,128}?) not registered/;
const UNFOUND = /ASoC: Component (\S+) not found for link /;

/** Reads the text that says what a device waits for, if it is one of the kernel's own phrases. */
export function namedWait(text: string): Reason | undefined {
  const device = SUPPLIER.exec(text)?.[1];
  if (device) return { kind: "supplier", device, text };
  const node = (NODE.exec(text) ?? PINS.exec(text))?.[1];
  if (node) return { kind: "node", node, text };
  const unfound = UNFOUND.exec(text)?.[1];
  if (unfound) return { kind: "component", role: "codec", name: unfound, text };
  const [, part, name] = COMPONENT.exec(text) ?? [];
  if (!part || !name) return undefined;
  const role = part.startsWith("CPU") ? "cpu" : part.startsWith("CODEC") ? "codec" : "platform";
  return { kind: "component", role, name, text };
}

type Phrase = readonly [RegExp, (first: string, second: string) => Want];

const dai = (link: string, role: string): Want => ({
  kind: "dai",
  link,
  role: role === "cpu" || role === "codec" ? role : "platform",
});

/** What subsystems say through `dev_err_probe`, and many drivers after them. */
const WANTS: readonly Phrase[] = [
  [/cannot find GPIO chip (\S+), deferring/, (chip) => ({ kind: "gpio-chip", chip })],
  [/Failed to get clk index: (\d+)/, (index) => ({ kind: "clock", index: Number(index) })],
  [/(?:get|find|acquire|request) (?:clk|clock):? ['"]([\w.-]+)['"]/i, (name) => ({ kind: "clock", name })],
  [
    /(?:get|find|acquire|request) (?:the )?(?!the |an? )['"]?([\w.-]+)['"]? (?:clk|clock)\b/i,
    (name) => ({ kind: "clock", name }),
  ],
  [/(?:get|find|request) (?:supply|regulator):? ['"]([\w.-]+)['"]/i, (name) => ({ kind: "supply", name })],
  [
    /(?:get|find|request) (?:the )?(?!the |an? )['"]?([\w.-]+)['"]?[ -](?:supply|regulator)\b/i,
    (name) => ({ kind: "supply", name }),
  ],
  [/(?:^|: )([^:]{1,80}): (cpu|codec|platform) dai not found/, dai],
  [/(?:^|: )([^:]{1,80}): error getting (cpu) dai name/, dai],
  [/couldn't bind with audio component|init of i915 and HDMI codec failed/, () => ({ kind: "graphics" })],
  [/waiting for fwnode graph endpoint/, () => ({ kind: "endpoint" })],
];

/** A driver's own words as its reason to defer. */
export function driverReason(driver: string, message: string, text = message): Reason {
  for (const [pattern, want] of WANTS) {
    const [found, first = "", second = ""] = pattern.exec(message) ?? [];
    if (found) return { kind: "driver", driver, message, text, wants: want(first, second) };
  }
  return { kind: "driver", driver, message, text };
}

/** Reads the second column of `devices_deferred`, which 6.8 and later also print at the timeout. */
export function parseReason(column: string): Reason {
  const text = column.trim();
  if (text === "" || text.startsWith("(reason")) return NO_REASON;
  const colon = text.indexOf(":");
  const message = text.slice(colon + 1).trim();
  return namedWait(text) ?? driverReason(text.slice(0, Math.max(colon, 0)), message, text);
}

/** The fact of a line in which a device, and no bus, says in one of the kernel's phrases what it waits for. */
export function waiting(device: string, text: string): Statement | undefined {
  const reason = isBus(device) ? undefined : namedWait(text);
  return reason && { kind: "waiting", device, reason };
}
