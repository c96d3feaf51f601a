import type { Entry } from "./wrappers.js";

const BANNER = /^(?:Booting Linux on physical CPU|Linux version \d)/;
const LAST_WORDS = /^reboot: (?:Restarting system|Power down|System halted)/;
const BETWEEN_BOOTS =
  /^(?:U-Boot (?:SPL )?\d|Starting kernel \.\.\.|-- (?:Reboot|Boot [0-9a-f]+) --|barebox \d)/;
/** The most messages that come between a kernel's two banners. */
const BANNER_GAP = 8;
/** Fewer messages than this are an excerpt, and people paste excerpts in any order. */
const LONG_RUN = 100;
const CLOCK_SLACK_USECS = 2e6;

/** Tells where one boot ends and the next begins. */
export class Boots {
  count = 0;
  private messages = 0;
  private unbrokenRun = 0;
  private banner: string | undefined;
  private stamped = false;
  private ended = false;
  private lastTime = 0;

  /** Notes a line that is not the kernel's. */
  aside({ text }: Entry): void {
    this.unbrokenRun = 0;
    if (BETWEEN_BOOTS.test(text)) this.ended = true;
  }

  /** Notes a kernel message, and says whether it is the first of a boot. */
  begins(entry: Entry): boolean {
    const initial = entry.text[0];
    const banner = (initial === "B" || initial === "L") && BANNER.test(entry.text) ? initial : undefined;
    const begins =
      this.count === 0 || this.ended || (banner ? this.isNewBanner(banner, entry) : this.clockFell(entry));
    if (begins) {
      this.count++;
      this.messages = this.unbrokenRun = this.lastTime = 0;
      this.banner = undefined;
      this.stamped = false;
    }
    this.ended = initial === "r" && LAST_WORDS.test(entry.text);
    this.messages++;
    this.unbrokenRun++;
    this.banner ??= banner;
    this.stamped ||= entry.stamp === "kernel";
    this.lastTime = entry.time ?? this.lastTime;
    return begins;
  }

  private isNewBanner(banner: string, { stamp, time }: Entry): boolean {
    if (stamp !== "kernel" && this.stamped) return false; // someone ran `cat /proc/version`
    if (this.banner === banner || (time !== undefined && time < this.lastTime)) return true;
    return this.messages > BANNER_GAP || (banner === "B" && this.messages > 0);
  }

  private clockFell({ time }: Entry): boolean {
    return time !== undefined && this.unbrokenRun >= LONG_RUN && 2 * time + CLOCK_SLACK_USECS < this.lastTime;
  }
}
