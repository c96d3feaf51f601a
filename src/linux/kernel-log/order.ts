import type { Report } from "./unwrap/damage.js";
import type { Entry } from "./unwrap/page.js";

/** In the order in which a boot prints them. */
const LANDMARKS = [
  "Booting Linux on",
  "Linux version ",
  "Kernel command line: ",
  "Freeing unused kernel",
  "Run /",
];
const WALL_CLOCK = /(?<![\d:])(\d\d):(\d\d):(\d\d(?:\.\d+)?)/;
const LANDMARK_VOTES = 3;
const ENOUGH_VOTES = 12;
/** Text that shows no order for this long is taken as it comes. */
const MAX_UNDECIDED = 20_000;
const MAX_REVERSED = 200_000;

function clockOf({ time, stamp, raw }: Entry): number | undefined {
  if (time !== undefined || stamp !== "kernel") return time;
  const [found, hours, minutes, seconds] = WALL_CLOCK.exec(raw) ?? [];
  return found === undefined ? undefined : 3600 * Number(hours) + 60 * Number(minutes) + Number(seconds);
}

/** Passes messages on oldest first, though `journalctl -r` or `tac` may have printed the newest first. */
export class Order {
  private held: Entry[] | undefined = [];
  private forwards = 0;
  private backwards = 0;
  private clock: number | undefined;
  private landmark: number | undefined;

  constructor(
    private readonly emit: (entry: Entry) => void,
    private readonly report: Report,
  ) {}

  add(entry: Entry): void {
    const { held } = this;
    if (!held) return this.emit(entry);
    if (held.length === MAX_REVERSED) {
      const text =
        "this log has its newest line first, and is too long to turn round; the older lines from here are not read";
      return this.report({ kind: "reversed", line: entry.line, text });
    }
    held.push(entry);
    this.vote(entry);
    if (!this.isReversed && (this.forwards >= ENOUGH_VOTES || held.length >= MAX_UNDECIDED)) {
      this.held = undefined;
      for (const each of held) this.emit(each);
    }
  }

  /** The output of one command is over, and that of the next may be in another order. */
  flush(): void {
    const { held = [], isReversed } = this;
    const isKernels = ({ stamp }: Entry) => stamp === "kernel";
    const start = Math.max(held.findIndex(isKernels), 0);
    const end = held.findLastIndex(isKernels) + 1 || held.length;
    const inOrder = isReversed
      ? held.slice(0, start).concat(held.slice(start, end).reverse(), held.slice(end))
      : held;
    this.held = [];
    this.forwards = this.backwards = 0;
    this.clock = this.landmark = undefined;
    for (const entry of inOrder) this.emit(entry);
  }

  private get isReversed(): boolean {
    return this.backwards >= LANDMARK_VOTES && this.backwards > 1.5 * this.forwards;
  }

  private vote(entry: Entry): void {
    const clock = clockOf(entry);
    this.count(this.clock, clock, 1);
    this.clock = clock ?? this.clock;
    const landmark = LANDMARKS.findIndex((start) => entry.text.startsWith(start));
    if (landmark < 0) return;
    // A leap, as from init to a banner, is from one boot to another.
    if (Math.abs(landmark - (this.landmark ?? landmark)) === 1)
      this.count(this.landmark, landmark, LANDMARK_VOTES);
    this.landmark = landmark;
  }

  private count(before: number | undefined, now: number | undefined, votes: number): void {
    if (before === undefined || now === undefined) return;
    if (now > before) this.forwards += votes;
    if (now < before) this.backwards += votes;
  }
}
