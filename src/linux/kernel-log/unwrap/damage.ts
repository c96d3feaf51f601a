/** What happened to a text on its way here, where that may have cost some of its meaning. */
export interface Damage {
  readonly kind: "chopped" | "one-line" | "long-line" | "reversed" | "unread";
  /** The first line that shows it. */
  readonly line: number;
  /** What was seen, and what to do about it. */
  readonly text: string;
}

export type Report = (damage: Damage) => void;
