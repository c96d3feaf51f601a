import type { Statement } from "./facts.js";
import { isBus } from "./names.js";
import type { Rule, Speaker } from "./rule.js";
import { BUSES } from "./rules/buses.js";
import { CLOCKS } from "./rules/clocks.js";
import { DEVICE_LINKS } from "./rules/device-links.js";
import { DISPLAY } from "./rules/display.js";
import { DRIVER_CORE } from "./rules/driver-core.js";
import { FIRMWARE } from "./rules/firmware.js";
import { INIT } from "./rules/init.js";
import { INTERRUPTS } from "./rules/interrupts.js";
import { IOMMU } from "./rules/iommu.js";
import { MODULES } from "./rules/modules.js";
import { NAMELESS } from "./rules/nameless.js";
import { NETWORK } from "./rules/network.js";
import { PINS } from "./rules/pins.js";
import { REGULATORS } from "./rules/regulators.js";
import { ROOT } from "./rules/root.js";
import { SOUND } from "./rules/sound.js";
import { STORAGE } from "./rules/storage.js";
import { TERMINALS } from "./rules/terminals.js";
import { TRACES } from "./rules/traces.js";
import { anyOf, plainPart, sieveOf } from "./sieve.js";

/** The first rule that fits is taken. The driver core's come first, since its reasons quote the others. */
export const RULES: readonly Rule[] = [
  DRIVER_CORE,
  DEVICE_LINKS,
  INIT,
  ROOT,
  TRACES,
  MODULES,
  FIRMWARE,
  PINS,
  CLOCKS,
  INTERRUPTS,
  IOMMU,
  REGULATORS,
  SOUND,
  STORAGE,
  BUSES,
  NETWORK,
  DISPLAY,
  TERMINALS,
  NAMELESS,
].flat();

const candidatesFor = sieveOf(RULES, ({ pattern }) => pattern);

/** -EPROBE_DEFER, as drivers print it. */
export const hasDeferralCode = (text: string): boolean => /-517\b|\b4294966779\b|EPROBE_DEFER/.test(text);

const NOBODY: Speaker = { device: "", driver: undefined };

function speakerOf(lead: string): Speaker {
  if (lead === "") return NOBODY;
  const words = lead.trimEnd().split(/\s+/);
  const device = (words.at(-1) ?? "").replace(/^[`"'(]+/, "");
  const who = words.at(-2);
  return { device, driver: who === undefined || isBus(who) ? undefined : who };
}

/** Reads a message that a rule knows. */
export function parseForm(text: string): Statement | undefined {
  for (const { pattern, fact } of candidatesFor(text)) {
    const match = pattern.exec(text);
    if (!match) continue;
    const statement = fact(
      [match[1] ?? "", match[2] ?? "", match[3] ?? "", match[4] ?? ""],
      speakerOf(text.slice(0, match.index)),
    );
    if (statement && !("device" in statement && statement.device === "")) return statement;
  }
  return undefined;
}

/** A quick test that passes every text of which a rule makes one of these kinds, as the rule's example shows. */
export function mayGive(kinds: ReadonlySet<string>): (text: string) => boolean {
  const gives = ({ example }: Rule) => kinds.has(parseForm(example)?.kind ?? "");
  let parts: RegExp | undefined;
  return (text) => {
    parts ??= anyOf(RULES.filter(gives).map(({ pattern }) => plainPart(pattern)));
    return parts.test(text);
  };
}
