export type CauseKind =
  | "probe-failed"
  | "no-driver"
  | "disabled"
  | "not-populated"
  | "cycle"
  | "driver-deferred"
  | "firmware-missing"
  | "too-late"
  | "probe-hung"
  | "unbound";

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

/** The change to the kernel that supplies a missing driver. */
export interface Fix {
  /** The options to set, with their `CONFIG_`. None if the kernel is known to have them. */
  readonly config: readonly string[];
  /** The module to load, to build in or to take off a blacklist. */
  readonly module: string | null;
}

/** A root that would explain the same devices, and that the input does not rule out. */
export interface Candidate extends Named {
  readonly kind: CauseKind;
  readonly summary: string;
  readonly fix: Fix | null;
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
  /** Null where neither an option nor a module mends it. */
  readonly fix: Fix | null;
  /** The other stories that fit, the likeliest first. One that is about as likely is also a cause of its own. */
  readonly rivals: readonly Candidate[];
  /** A command for the board that shows whether a likely cause is the true one. */
  readonly check: string | null;
}

/** What is known of a stuck or uncertain device for which no cause can be named. */
export interface OpenQuestion extends Named {
  readonly device: string;
  /** The device that it waits for, where that is unexplained itself. */
  readonly waitsFor: string | null;
  /** What it probably lacks, such as `a clock`. Devices that lack the same mostly share a root. */
  readonly lacks: string | null;
  /** Suppliers that nothing shows to work, and nothing shows not to. */
  readonly suspects: readonly string[];
  readonly evidence: readonly Evidence[];
  readonly hint: string | null;
  /** The first few suspects, each with its fix. */
  readonly candidates: readonly Candidate[];
  /** A command for the board that tells them apart. */
  readonly check: string | null;
}

/** A probe that failed, and for which nothing is shown to wait. */
export interface LoneFailure {
  readonly device: string;
  readonly error: string;
  readonly evidence: Evidence;
}

export interface Diagnosis {
  /** One that holds the root device comes first, and then the one that blocks the most. */
  readonly causes: readonly Cause[];
  readonly unexplained: readonly string[];
  /** One for each of `unexplained`. */
  readonly questions: readonly OpenQuestion[];
  /** The devices that the input shows to be stuck. */
  readonly stuck: readonly string[];
  /** Those that deferred, and of which the input does not show what came of that. */
  readonly uncertain: readonly string[];
  /** One for each of `uncertain` that is under no cause. */
  readonly doubts: readonly OpenQuestion[];
  /** With a baseline, those of `stuck` that were not stuck in it. */
  readonly newlyStuck: readonly string[] | null;
  readonly failures: readonly LoneFailure[];
  /** How the input was read, what casts doubt on it, and what its alarming lines mean. */
  readonly notes: readonly string[];
  /** Further files that would settle what is open. */
  readonly wanted: readonly string[];
}
