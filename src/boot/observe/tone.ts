import { hasDeferralCode } from "../../linux/kernel-log/forms.js";

/** What a driver's own line says of its probe. An `aside` is a complaint after which drivers go on. */
export type Tone = "defers" | "complains" | "aside" | "plain";

const DEFERS = /\bdefer(?:r?ing|red|ral)?\b(?! (?:io|i\/o|page|fb|console|attach|mode))/i;
const COMPLAINS =
  /fail|error|\berr\b|unable|cannot|can't|can not|n[o']t\b|invalid|missing|time[d ]*out|abort|\bno\b|unknown|unsupported|wrong|\bbad\b|\bun(?:expected|recogni[sz]ed|available|specified)|\bin(?:correct|compatible|complete)|mismatch|illegal|out of (?:range|bounds|memory)|\btoo \w|\bmust\b|(?:^|[\s(:=])-\d{1,3}\b(?!\.\d)/i;
const GOES_ON =
  /using |dummy|optional|default|assum|fall(?:ing)? ?back|ignor|continu|skip|deprecated|IRQ (?!index 0 )\S+(?: \d+)? not found|(?:\b|_)opp|\bdma\b|device link/i;

/** The core's lines for a probe that takes a regulator, and for one that gives it back. 4.19 to 5.0 print them. */
export const isOfTheCore = (message: string): boolean =>
  /^(?:Linked as a (?:sync state only )?consumer to|Dropping the link to) /.test(message);

export function toneOf(message: string): Tone {
  if (hasDeferralCode(message) || DEFERS.test(message)) return "defers";
  if (isOfTheCore(message)) return "aside";
  if (!COMPLAINS.test(message)) return "plain";
  return GOES_ON.test(message) ? "aside" : "complains";
}
