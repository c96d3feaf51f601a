export type CauseKind =
  "probe-failed" | "no-driver" | "disabled" | "not-populated" | "cycle" | "driver-deferred" | "unbound";

/** `proven`: the input says so. `likely`: it is the best reading of what the input leaves unsaid. */
export type Certainty = "proven" | "likely";

/** A line of an input, or with no `line` a fact of the device tree. */
export interface Evidence {
  readonly file: string;
  readonly line: number | null;
  readonly text: string;
}

/** A device or a node. Either is null where the input does not give it. */
export interface Named {
  readonly device: string | null;
  readonly node: string | null;
}

/** One row of a cause's tree. */
export interface ChainLink extends Named {
  /** 1 for what waits for the root itself. A row hangs from the nearest row above it that is less deep. */
  readonly depth: number;
  /** The name, or else the node, of what it waits for. */
  readonly waitsFor: string;
  /** The property that refers to the supplier, or `parent`. Null where there is no tree. */
  readonly through: string | null;
  /** `absent`: the device does not exist yet, or no line shows that it does. */
  readonly state: "deferred" | "failed" | "absent";
  readonly certainty: Certainty;
  readonly evidence: Evidence | null;
}

export interface Cause extends Named {
  readonly kind: CauseKind;
  /** Every device that it keeps from binding, however indirectly. A cycle's include its members. */
  readonly blocks: readonly string[];
  readonly certainty: Certainty;
  readonly evidence: readonly Evidence[];
  /** The verdict, as a sentence without its full stop. */
  readonly summary: string;
  /** The victims as a tree, each before those that wait for it. */
  readonly chain: readonly ChainLink[];
  /** What the verdict rests on, where that is more than the evidence says. */
  readonly reasoning: readonly string[];
  readonly advice: readonly string[];
}

/** What is wrong with a root. `certainty` is that of the root's own state, whatever waits for it. */
export type Verdict = Pick<Cause, "kind" | "summary" | "certainty" | "evidence" | "reasoning" | "advice">;

/** What is known of a stuck device for which no cause can be named. */
export interface OpenQuestion extends Named {
  readonly device: string;
  /** Suppliers that nothing shows to work, and nothing shows not to. */
  readonly suspects: readonly string[];
  readonly evidence: readonly Evidence[];
  readonly hint: string | null;
}

/** A probe that failed and holds nothing else up. */
export interface LoneFailure {
  readonly device: string;
  readonly error: string;
  readonly evidence: Evidence;
}

export interface Diagnosis {
  /** The one that blocks the most comes first. */
  readonly causes: readonly Cause[];
  readonly unexplained: readonly string[];
  /** One for each of `unexplained`. */
  readonly questions: readonly OpenQuestion[];
  /** Every device that is still deferred, or that failed for want of a supplier. */
  readonly stuck: readonly string[];
  readonly failures: readonly LoneFailure[];
  /** How the input was read, such as which boot was taken. */
  readonly notes: readonly string[];
  /** Further files that would settle what is open. */
  readonly wanted: readonly string[];
}
