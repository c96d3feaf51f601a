import type { Statement } from "./facts.js";
import { isBus } from "./names.js";
import { probeOutcome } from "./probe-outcome.js";
import { namedWait, parseReason } from "./reason.js";

/** The groups of a match, with "" for those that took no part. */
type Groups = readonly [string, string, string, string];
/** What comes before a message: `WHO DEV: `, or the `DRV: ` of the core's older lines. */
interface Speaker {
  readonly device: string;
  readonly driver: string | undefined;
}
type Form = readonly [RegExp, (groups: Groups, speaker: Speaker) => Statement | undefined];

const MOVES = { Added: "added", Retrying: "retrying", Removed: "removed" } as const;

/** Some drivers print an error as unsigned. */
const signed = (number: string): number => Number(number) | 0;

const waiting = (device: string, text: string): Statement | undefined => {
  const reason = isBus(device) ? undefined : namedWait(text);
  return reason && { kind: "waiting", device, reason };
};

/** Backports blur versions, so a line is known by its form alone. The first form that fits is taken. */
const FORMS: readonly Form[] = [
  [
    /^(calling|initcall) +deferred_probe_initcall\b/,
    ([verb]) => ({ kind: "late-init", phase: verb === "calling" ? "calling" : "returned" }),
  ],
  [/^Linux version (\d+\.\d+\S*)/, ([release]) => ({ kind: "version", release })],
  [/^Kernel command line: (.*)/, ([commandLine]) => ({ kind: "command-line", commandLine })],
  [/^(?:Freeing unused kernel|Run \S+ as init process)/, () => ({ kind: "init-started" })],
  [
    /^([\w-]+): (?:Unknown symbol|disagrees about version of symbol|version magic) /,
    ([module]) => ({ kind: "module-refused", module }),
  ],
  [
    /probe of (.{1,255}?)(?: with driver (.{1,80}?))? returned (-?\d+) after (\d+) usecs/,
    ([device, driver, code, usecs]) => ({
      kind: "probe-returned",
      device,
      driver: driver || undefined,
      code: signed(code),
      outcome: probeOutcome(signed(code)),
      usecs: Number(usecs),
    }),
  ],
  [
    /: deferred probe pending(?::(.*))?/,
    ([reason], { device }) => ({ kind: "pending", device, reason: parseReason(reason) }),
  ],
  [
    /: probe with driver (.{1,80}?) (failed with error|rejects match) (-?\d+)/,
    ([driver, verb, error], { device }) => failure(verb, device, driver, error),
  ],
  [
    /(?:: |^)probe of (.{1,255}?) (failed with error|rejects match) (-?\d+)/,
    ([device, verb, error], speaker) => failure(verb, device, speaker.device || undefined, error),
  ],
  [
    /: (?:Driver (.{1,80}?) (?:requests|force)|Device match requests) probe deferral/,
    ([driver], { device }) => ({ kind: "deferral", device, driver: driver || undefined }),
  ],
  [
    /: (?:deferred probe (timeout), ignoring dependency|ignoring dependency for device)/,
    ([timeout], { device, driver }) => ({ kind: "gave-up", device, driver, error: timeout ? -110 : -19 }),
  ],
  [
    /: (Added|Retrying|Removed) (?:to|from) deferred list/,
    ([verb], { device }) => ({ kind: "list-move", device, move: MOVES[verb as keyof typeof MOVES] }),
  ],
  [
    /(?:: )?bus: '[^']*': \w+: probing driver (.{1,80}?) with device(?: (\S+))?/,
    ([driver, named], { device }) => ({ kind: "probing", device: named || device, driver }),
  ],
  [
    /(?:: )?bus: '[^']*': \w+: bound device (?:(\S+) )?to driver (.+)/,
    ([named, driver], { device }) => ({ kind: "bound", device: named || device, driver }),
  ],
  [
    /: sync_state\(\) pending due to (\S+)/,
    ([consumer], { device }) => ({ kind: "sync-state-pending", device, consumer }),
  ],
  [
    /pin (\S+(?: \S+){0,3}?) already requested by (\S+); cannot claim for (\S+)/,
    ([pin, holder, device]) => ({ kind: "pin-conflict", device, pin, holder }),
  ],
  [
    /: (?:error -EPROBE_DEFER: )?((?:probe deferral - )?(?:wait for )?supplier \S.*|could not find pctldev .*|ASoC: .{1,128} not registered)/,
    ([text], { device }) => waiting(device, text),
  ],
];

function failure(verb: string, device: string, driver: string | undefined, error: string): Statement {
  const kind = verb.startsWith("failed") ? "probe-failed" : "probe-rejected";
  return { kind, device, driver, error: -Math.abs(signed(error)) };
}

/** Every form holds one of these, and few other lines do. */
const KEYWORD =
  /probe|eferr|supplier|ignoring|bus: '|sync_state|already req|pctldev|ASoC|command line| symbol|version magic/;
const KEYWORD_FIRST = /^(?:probe |Linux version|Freeing unused|Run |(?:calling|initcall) +deferred_probe)/;

/** A quick test that spares most lines the table. */
export const hasKeyword = (text: string): boolean =>
  (text.includes(":") && KEYWORD.test(text)) || KEYWORD_FIRST.test(text);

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

/** Reads a message that the driver core, or a subsystem on its behalf, prints about probing. */
export function parseForm(text: string): Statement | undefined {
  for (const form of FORMS) {
    const match = form[0].exec(text);
    if (!match) continue;
    const build = form[1];
    const statement = build(
      [match[1] ?? "", match[2] ?? "", match[3] ?? "", match[4] ?? ""],
      speakerOf(text.slice(0, match.index)),
    );
    if (statement && !("device" in statement && statement.device === "")) return statement;
  }
  return undefined;
}
