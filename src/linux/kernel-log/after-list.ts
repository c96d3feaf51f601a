import { PROMPT } from "./deferred-list.js";
import type { Fact } from "./facts.js";
import type { Entry } from "./unwrap/page.js";

/** Commands that may print old messages, and Markdown's headings, which look like prompts. */
const MAY_REPRINT = /^##|log|\b(?:dmesg|journalctl|kmsg|[a-z]?cat|[a-z]?grep|tail|head|less|more|sed|awk)\b/;

/**
 * Finds the first message that the console printed by itself after `cat devices_deferred`. What `dmesg` prints
 * proves nothing, however late its stamps: a quiet console never showed most of it.
 */
export class AfterList {
  /** The boot's latest stamp. */
  private clock: number | undefined;
  private followsList = false;
  private isLive = false;

  constructor(private readonly emit: (fact: Fact) => void) {}

  beginBoot(): void {
    this.clock = undefined;
    this.followsList = false;
  }

  noteList({ kind, text }: Fact): void {
    if (kind === "deferred-list")
      this.followsList = this.clock !== undefined && text.includes("devices_deferred");
    this.isLive = false;
  }

  read({ text, time, line }: Entry): void {
    if (time === undefined) {
      this.isLive = this.followsList && PROMPT.test(text) && !MAY_REPRINT.test(text);
      return;
    }
    if (time > (this.clock ?? -1)) {
      this.clock = time;
      if (this.isLive) {
        this.followsList = false;
        this.emit({ kind: "deferred-list-passed", by: time, line, time: undefined, text: "" });
      }
    }
    this.isLive = false;
  }
}
