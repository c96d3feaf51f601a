import type { KernelOptions } from "../../../machines/profiles.js";
import { InputError } from "../../text/input-error.js";
import { logHeader, logLine } from "../event-log/header.js";
import { refuseOtherOptions } from "../scenario/options.js";
import { planOf } from "../scenario/plan.js";
import type { Scenario } from "../scenario/schema.js";
import { counterexampleOf } from "./counterexample.js";
import { Model } from "./model.js";
import { type Properties, PropertyWatch } from "./properties.js";
import { type Finding, type Limits, search } from "./search.js";
import { storyOf } from "./story.js";

export const DEFAULT_MAX_STATES = 2_000_000;
/** Just under what one Map can hold. */
export const MOST_STATES = 16_000_000;

export interface CheckOptions extends KernelOptions, Properties, Pick<Limits, "onProgress"> {
  /** The search is cut short beyond this many states. */
  readonly maxStates?: number | undefined;
}

export interface Violation {
  readonly kind: Finding["kind"];
  readonly devices: readonly string[];
  /** Which invariant, if it is one. */
  readonly name?: string | undefined;
  /** The counterexample in plain words, a line for each step. */
  readonly story: readonly string[];
  /** The counterexample as the text of an event log. A `sometimes` property that never holds has none. */
  readonly log?: string;
}

export interface CheckResult {
  /** Every interleaving has been explored, and none is at fault. */
  readonly ok: boolean;
  /** The search came to a verdict. It is false when a limit cut it short, and then nothing is proved. */
  readonly complete: boolean;
  readonly states: number;
  readonly violation: Violation | null;
  /** Why steps were ignored, in any of the interleavings. */
  readonly ignored: readonly string[];
}

/**
 * Explores every interleaving of a scenario's threads, for a stranded device, a livelock or a broken
 * invariant.
 */
export function check(scenario: Scenario, options: CheckOptions = {}): CheckResult {
  refuseOtherOptions(options, "invariants", "sometimes", "maxStates", "onProgress");
  const { maxStates = DEFAULT_MAX_STATES, onProgress } = options;
  if (!(maxStates >= 1 && maxStates <= MOST_STATES))
    throw new InputError(`must be from 1 to ${MOST_STATES}`, { place: "maxStates" });
  const plan = planOf(scenario, options);
  const properties = new PropertyWatch(options);
  const model = new Model(plan, { reduce: true, watchesStates: !properties.isEmpty });
  const { states, finding, isCutShort } = search(model, properties, { maxStates, onProgress });

  let violation: Violation | null = null;
  if (finding) {
    const example = counterexampleOf(model, finding);
    const log = [logHeader(plan.options, "counterexample"), ...example.events].map(logLine).join("");
    violation = {
      kind: finding.kind,
      devices: example.devices,
      name: finding.name,
      story: storyOf(example, finding.kind),
      log,
    };
  } else if (!isCutShort && properties.neverMet !== undefined) {
    violation = { kind: "invariant", devices: [], name: properties.neverMet, story: [] };
  }
  return {
    ok: !violation && !isCutShort,
    complete: !isCutShort,
    states,
    violation,
    ignored: [...model.rejections],
  };
}
