import type { Cause, Fix } from "../diagnosis.js";
import type { Life } from "../life.js";
import type { Scene, Subject } from "../scene.js";
import type { Wait } from "../waits/wait.js";

/** What is wrong with a root, and what to do about it. */
export interface Verdict extends Pick<Cause, "kind" | "summary" | "evidence" | "advice"> {
  /** The input shows this of the root, whatever waits for it. */
  readonly isProven: boolean;
  readonly reasoning?: readonly string[];
  readonly fix?: Fix | null;
}

/** One thing that may be wrong with a boot. */
export interface Fault {
  readonly subject: Subject;
  /** How likely it is before anything is known to be stuck. 1 where the input shows it. */
  readonly chance: number;
  /** Faults with the same key are one, as when one driver serves several devices. */
  readonly key?: string | undefined;
  /** No line speaks of it. */
  readonly isGuess?: boolean;
  /** It is a cause even if nothing waits for it. */
  readonly standsAlone?: boolean;
  /** It stands for a cause that the input does not show, so any real fault that fits is better. */
  readonly isLastResort?: boolean;
  /** When a last resort is a cause: `if-named`, only where another device is known to wait for it. */
  readonly counts?: "always" | "if-named" | undefined;
  /** What a last resort says where it is no cause. */
  readonly hint?: string;
  /** `waits` lead to the subject. */
  verdict?(waits: readonly Wait[]): Verdict;
}

/** A fault that the input shows, whatever else is known. */
export type ShownFault = (scene: Scene, subject: Subject) => Fault | undefined;

/** What is known once the signs of life have been followed. */
export interface Grounds {
  readonly scene: Scene;
  readonly life: Life;
  /** The waits in which the kernel names a subject. */
  namings(subject: Subject): readonly Wait[];
  /** How much the rest of the boot speaks for a missing driver, as a factor. */
  support(subject: Subject): number;
}

/** A fault of a subject that no line shows to work. */
export type SilentFault = (grounds: Grounds, subject: Subject) => Fault | undefined;
