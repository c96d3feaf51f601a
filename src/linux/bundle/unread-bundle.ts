import type { Damage } from "../kernel-log/unwrap/damage.js";
import type { Entry } from "../kernel-log/unwrap/page.js";
import { BUNDLE_MARK } from "./script.js";

const HEADING = new RegExp(
  String.raw`@@\s+(${BUNDLE_MARK}|system|deferred|devices|links|modules|modprobe|dtb|tree|config|log|end)(?![a-z_])`,
  "g",
);
/** Prose may mention a heading or two. */
const ENOUGH_HEADINGS = 3;

/** Notices the headings of a bundle that is not being read, as under a wrapper that was not undone. */
export class UnreadBundle {
  private readonly headings = new Set<string>();
  private line: number | undefined;

  read({ text, line }: Entry): void {
    if (!text.includes("@@")) return;
    for (const [, name = ""] of text.matchAll(HEADING)) {
      if (this.line === undefined || (name === BUNDLE_MARK && !this.damage)) this.line = line;
      this.headings.add(name);
    }
  }

  get damage(): Damage | undefined {
    if (this.line === undefined || this.headings.size < ENOUGH_HEADINGS) return undefined;
    const text =
      "a bundle is here, but its start is lost or its lines were changed, so its list, sysfs and tree are not read; give all of it, as the script printed it";
    return { kind: "unread", line: this.line, text };
  }
}
