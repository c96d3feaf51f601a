import { Fingerprint } from "./fingerprint.js";
import type { Entry } from "./unwrap/page.js";

const BANNER = /^(?:Booting Linux on physical CPU|Linux version \d)/;
const INIT = /^(?:Freeing unused kernel|Run \S+ as init process)/;
const LAST_WORDS = /^reboot: (?:Restarting system|Power down|System halted)/;
const BETWEEN_BOOTS =
  /^(?:U-Boot (?:SPL )?\d|Starting kernel \.\.\.|-- (?:Reboot|Boot [0-9a-f]+) --|barebox \d|EFI stub: Booting)/;
/** The most messages that come between a kernel's two banners. */
const BANNER_GAP = 8;
/** Fewer messages than this are an excerpt, and people paste excerpts in any order. */
const LONG_RUN = 100;
const CLOCK_SLACK_USECS = 2e6;
/** The most messages that `dmesg | head`, or a console that takes over from the early one, prints again. */
const SHORT_REPLAY = 64;
/** How much of a log that was asked for is compared with the boot before it. */
const SAMPLE = 256;

export interface Message {
  readonly entry: Entry;
  readonly isKernels: boolean;
}

/** What has come since a banner that may be a new boot's, or the old one's printed again. */
interface Trial {
  readonly held: Message[];
  readonly fingerprint: Fingerprint;
  readonly wasAsked: boolean;
  /** How many of the boot's first messages have come again, and where the last of them was. */
  repeats: number;
  at: number;
}

export const bannerOf = ({ text }: Entry): string | undefined =>
  (text[0] === "B" || text[0] === "L") && BANNER.test(text) ? text[0] : undefined;

/** Tells where one boot ends and the next begins, and passes each message on once that is known. */
export class Boots {
  count = 0;
  private fingerprint = new Fingerprint();
  private messages = 0;
  private unbrokenRun = 0;
  private banner: string | undefined;
  private stamped = false;
  private ended = false;
  private hasLoader = false;
  private hasInit = false;
  private isAsked = false;
  private lastTime = 0;
  private trial: Trial | undefined;

  constructor(
    private readonly begin: (first: Entry, lastReachedInit: boolean) => void,
    private readonly emit: (message: Message) => void,
  ) {}

  /** Whether what comes now can only be a boot loader's or firmware's. */
  get isBetween(): boolean {
    return this.count === 0 || this.ended;
  }

  /** Whether a boot loader has shown its banner, and has not yet started a kernel. */
  get isInLoader(): boolean {
    return this.hasLoader && this.isBetween;
  }

  /** The output of a command is over. `asksForLog`: the next one prints the running kernel's messages. */
  prompt(asksForLog: boolean): void {
    while (this.trial) this.settle(this.trial, this.isSameAtEnd(this.trial));
    this.isAsked = asksForLog;
    this.unbrokenRun = 0;
  }

  add(message: Message): void {
    const { entry, isKernels } = message;
    if (!isKernels && BETWEEN_BOOTS.test(entry.text)) {
      this.prompt(false);
      this.ended = true;
      this.hasLoader = /^(?:U-Boot|barebox)/.test(entry.text);
    }
    const banner = isKernels ? bannerOf(entry) : undefined;
    if (banner && !this.trial && !this.isBetween && this.isNewBanner(banner, entry))
      this.trial = { held: [], fingerprint: new Fingerprint(), wasAsked: this.isAsked, repeats: 0, at: -1 };
    if (this.trial) return this.try(this.trial, message);
    if (isKernels && (this.isBetween || this.clockFell(entry))) this.start(entry);
    this.pass(message);
  }

  private start(first: Entry): void {
    this.count++;
    this.begin(first, this.hasInit);
    this.messages = this.unbrokenRun = this.lastTime = 0;
    this.banner = undefined;
    this.stamped = this.hasInit = this.hasLoader = false;
    this.fingerprint = new Fingerprint();
  }

  private pass(message: Message): void {
    const { entry, isKernels } = message;
    if (isKernels) {
      this.ended = entry.text[0] === "r" && LAST_WORDS.test(entry.text);
      this.isAsked = false;
      this.messages++;
      this.unbrokenRun++;
      this.banner ??= bannerOf(entry);
      this.stamped ||= entry.stamp === "kernel";
      this.hasInit ||= (entry.text[0] === "F" || entry.text[0] === "R") && INIT.test(entry.text);
      this.lastTime = entry.time ?? this.lastTime;
      this.fingerprint.add(entry);
    } else this.unbrokenRun = 0;
    this.emit(message);
  }

  private try(trial: Trial, message: Message): void {
    const { entry, isKernels } = message;
    trial.held.push(message);
    if (isKernels) trial.fingerprint.add(entry);
    if (trial.wasAsked && entry.time !== undefined) {
      if (trial.held.length >= SAMPLE) this.settle(trial, this.isSameAtEnd(trial));
      return;
    }
    if (isKernels) {
      const at = this.fingerprint.indexOf(entry, trial.at + 1);
      if (at < 0) return this.settle(trial, this.goesOn(trial, entry));
      trial.at = at;
      trial.repeats++;
    }
    if (trial.held.length > (this.hasInit ? SHORT_REPLAY : SAMPLE)) this.settle(trial, false);
  }

  /** Whether the first message that is no repeat takes up where the boot had left off. */
  private goesOn({ repeats, at }: Trial, entry: Entry): boolean {
    if (repeats === 0 || (bannerOf(entry) && this.messages > BANNER_GAP)) return false;
    const { time = 0 } = entry;
    if (at === this.messages - 1 && !this.hasInit) return time >= this.lastTime;
    return time > this.lastTime && (repeats > 2 || this.lastTime < CLOCK_SLACK_USECS);
  }

  private isSameAtEnd({ wasAsked, fingerprint, repeats }: Trial): boolean {
    if (repeats > 0) return repeats < this.messages;
    // A quiet console has shown no banner, and few of the messages that `dmesg` has.
    return wasAsked && (this.fingerprint.isSameBoot(fingerprint) ?? this.banner === undefined);
  }

  private settle({ held, repeats }: Trial, isSameBoot: boolean): void {
    this.trial = undefined;
    const [first] = held;
    if (first && !isSameBoot) this.start(first.entry);
    let skipped = isSameBoot ? 0 : repeats;
    for (const [i, message] of held.entries()) {
      if (message.isKernels && skipped++ < repeats) continue;
      // The message that ended the trial may be the banner of yet another boot.
      if (repeats > 0 && i === held.length - 1 && i > 0) this.add(message);
      else this.pass(message);
    }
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
