import type { Fact } from "../../linux/kernel-log/facts.js";
import { InputError } from "../../text/input-error.js";
import type { Attempt } from "./attempt.js";
import { AttemptReader } from "./attempt-reader.js";

/** A hundred times what a busy boot prints, and what fits in well under a gigabyte. */
const MAX_PROBE_LINES = 250_000;

/** These say nothing sure about a probe's beginning, its end or the lists. */
const PASSING: ReadonlySet<Fact["kind"]> = new Set([
  "device-message",
  "in-service",
  "regulator-unused",
  "module-loaded",
  "module-refused",
  "pin-conflict",
]);

/** What a log says about the probes of one boot. */
export interface Boot {
  /** How many boots the file holds. This is the last. */
  readonly count: number;
  readonly facts: readonly Fact[];
  readonly attempts: readonly Attempt[];
  readonly release: string | undefined;
  /** Undefined if the start of the log is lost. */
  readonly commandLine: string | undefined;
  /** Dynamic debug is on, so the kernel prints each change to its lists. */
  readonly printsMoves: boolean;
}

export function lastBoot(all: Iterable<Fact>): Boot {
  let count = 0;
  let facts: Fact[] = [];
  let listing: Fact[] = [];
  let reader = new AttemptReader();
  for (const fact of all) {
    if (fact.kind === "boot") {
      // A `devices_deferred` that was pasted above the log was still read after the log was written.
      listing = count === 0 ? facts : [];
      [count, facts, reader] = [fact.number, [], new AttemptReader()];
    }
    reader.read(fact);
    if (!PASSING.has(fact.kind) && facts.push(fact) > MAX_PROBE_LINES) {
      throw new InputError(`one boot has more than the limit of ${MAX_PROBE_LINES} lines about probes`, {
        place: `line ${fact.line}`,
      });
    }
  }
  if (facts.length === 0) throw new InputError("no kernel messages here; expected the output of dmesg");
  return {
    count,
    facts: facts.concat(listing),
    attempts: reader.attempts,
    release: facts.find((fact) => fact.kind === "version")?.release,
    commandLine: facts.find((fact) => fact.kind === "command-line")?.commandLine,
    printsMoves: facts.some(({ kind }) => kind === "list-move"),
  };
}
