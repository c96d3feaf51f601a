import type { Statement } from "./facts.js";

/** The groups of a match, with "" for those that took no part. */
export type Groups = readonly [string, string, string, string];

/** The `WHO DEV` that comes before a match. `driver` is WHO, unless that is a bus. */
export interface Speaker {
  readonly device: string;
  readonly driver: string | undefined;
}

/** One message of the kernel's. Backports blur versions, so a line is known by its form alone. */
export interface Rule {
  /**
   * It must have some plain text outside any group, by which lines are sifted. One that starts with `: `
   * follows a speaker.
   */
  readonly pattern: RegExp;
  /** Undefined leaves the line to later rules. */
  readonly fact: (groups: Groups, speaker: Speaker) => Statement | undefined;
  /** The kernel's function, or the program, that prints it. */
  readonly printedBy: string;
  readonly example: string;
}

/** Some drivers print an error as unsigned. */
export const signed = (number: string): number => Number(number) | 0;

export const EPROBE_DEFER = -517;
