import type { Fact, FactOf } from "../../linux/kernel-log/facts.js";
import { InputError } from "../../text/input-error.js";

/** Many times what the largest boards have. */
export const MAX_DEVICES = 50_000;
/** Beyond this, names that only pass by, such as those of hot-plugged devices, are no longer kept. */
const MAX_NAMES_IN_PASSING = 20_000;
const MESSAGES_KEPT = 6;

/** What a diagnosis needs of one file: for its last boot, the latest facts of each kind about each device. */
export interface LogDigest {
  readonly file: string;
  /** How many boots the file holds. */
  readonly boots: number;
  /** In the file's order. */
  readonly facts: readonly Fact[];
  /** The messages that their device had printed before, as it does on each retry. */
  readonly repeats: ReadonlySet<Fact>;
}

interface Trail {
  readonly latest: Map<string, Fact>;
  readonly messages: { fact: FactOf<"device-message">; repeated: boolean }[];
}

/** Folds facts into a digest, in memory that grows with the devices and not with the log. */
export class LogDigester {
  private boots = 0;
  private trails = new Map<string, Trail>();
  private others = new Map<string, Fact>();

  constructor(private readonly file: string) {}

  add(fact: Fact): void {
    switch (fact.kind) {
      case "boot":
        this.boots = fact.number;
        if (fact.number > 1) [this.trails, this.others] = [new Map(), new Map()];
        return this.keepFirst(fact.kind, fact);
      case "deferred-list":
        // An earlier listing in the same file is out of date.
        for (const { latest } of this.others.has(fact.kind) ? this.trails.values() : [])
          latest.delete("listed");
        return void this.others.set(fact.kind, fact);
      case "version":
      case "command-line":
      case "late-init":
      case "init-started":
        return this.keepFirst(fact.kind, fact);
      case "module-loaded":
      case "module-refused":
        return this.keepFirst(`${fact.kind} ${fact.module}`, fact);
      case "regulator-unused":
        return this.keepFirst(fact.text, fact);
      case "class-device":
      case "usb-host":
        return this.add({ ...fact, kind: "in-service", devices: [fact.device] });
      case "in-service":
        for (const device of fact.devices) this.trail(device, fact)?.latest.set(fact.kind, fact);
        return;
      case "sync-state-pending":
        this.addLatest(fact.consumer, fact);
        return this.addLatest(fact.device, fact);
      case "device-message":
        return this.addMessage(fact);
      default:
        if ("device" in fact) this.addLatest(fact.device, fact);
    }
  }

  finish(): LogDigest {
    const trails = [...this.trails.values()];
    const messages = trails.flatMap((trail) => trail.messages);
    const facts = new Set([
      ...this.others.values(),
      ...messages.map(({ fact }) => fact),
      ...trails.flatMap(({ latest }) => [...latest.values()]),
    ]);
    return {
      file: this.file,
      boots: this.boots,
      facts: [...facts].sort((a, b) => a.line - b.line || (a.time ?? 0) - (b.time ?? 0)),
      repeats: new Set(messages.flatMap(({ fact, repeated }) => (repeated ? fact : []))),
    };
  }

  private keepFirst(key: string, fact: Fact): void {
    if (this.others.size < MAX_NAMES_IN_PASSING && !this.others.has(key)) this.others.set(key, fact);
  }

  private addLatest(device: string, fact: Fact): void {
    const latest = this.trail(device, fact)?.latest;
    const key = fact.kind === "probe-returned" ? fact.outcome : fact.kind;
    // Two deferrals of one device enclose a whole round of retries.
    const previous = fact.kind === "deferral" && latest?.get(key);
    if (previous) latest?.set("previous deferral", previous);
    latest?.set(key, fact);
  }

  private addMessage(fact: FactOf<"device-message">): void {
    const trail = this.trail(fact.device, fact);
    if (!trail) return;
    const { latest, messages } = trail;
    if (messages.length === 0) latest.set("first message", fact);
    const at = messages.findIndex((each) => each.fact.message === fact.message);
    if (at >= 0 || messages.length === MESSAGES_KEPT) messages.splice(Math.max(at, 0), 1);
    messages.push({ fact, repeated: at >= 0 });
  }

  private trail(device: string, { kind, line }: Fact): Trail | undefined {
    const known = this.trails.get(device);
    if (known) return known;
    const inPassing = kind === "device-message" || kind === "in-service";
    if (inPassing && this.trails.size >= MAX_NAMES_IN_PASSING) return undefined;
    if (this.trails.size >= MAX_DEVICES) {
      throw new InputError(`one boot names more than the limit of ${MAX_DEVICES} devices`, {
        file: this.file,
        place: `line ${line}`,
      });
    }
    const trail: Trail = { latest: new Map(), messages: [] };
    this.trails.set(device, trail);
    return trail;
  }
}

export function digestLog(file: string, facts: Iterable<Fact>): LogDigest {
  const digester = new LogDigester(file);
  for (const fact of facts) digester.add(fact);
  return digester.finish();
}
