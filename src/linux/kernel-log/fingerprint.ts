interface Message {
  readonly text: string;
  readonly time: number | undefined;
}

const SAMPLE = 256;
/** A console prints one message at the same time as `dmesg` does, but may round it. */
const SAME_TIME_USECS = 1000;

/** The first messages of a boot, by which another printing of the same boot is known. */
export class Fingerprint {
  private readonly messages: Message[] = [];

  add(message: Message): void {
    if (this.messages.length < SAMPLE) this.messages.push(message);
  }

  /** Where the very same message is, at or after `from`, or -1. */
  indexOf({ text, time }: Message, from: number): number {
    for (let at = from; at < this.messages.length; at++) {
      const known = this.messages[at];
      if (known?.text === text && known.time === time) return at;
    }
    return -1;
  }

  /** Whether the two are one boot, or undefined where they share nothing that tells. */
  isSameBoot(other: Fingerprint): boolean | undefined {
    const [version, otherVersion] = [this, other].map(
      ({ messages }) => messages.find(({ text }) => text.startsWith("Linux version "))?.text.split(" ")[2],
    );
    if (version && otherVersion && version !== otherVersion) return false;
    const times = new Map<string, number[]>();
    for (const { text, time } of this.messages) if (time) times.set(text, [...(times.get(text) ?? []), time]);
    const gaps = other.messages.flatMap(({ text, time }) => {
      const known = times.get(text);
      return time && known ? Math.min(...known.map((each) => Math.abs(each - time))) : [];
    });
    if (gaps.length === 0) return this.sharesMostWith(other) || undefined;
    const equal = gaps.filter(
      (gap) => gap === 0 || (gap < SAME_TIME_USECS && (this.isRounded || other.isRounded)),
    );
    return equal.length >= 0.9 * gaps.length;
  }

  private sharesMostWith({ messages }: Fingerprint): boolean {
    const texts = new Set(this.messages.map(({ text }) => text));
    return 2 * messages.filter(({ text }) => texts.has(text)).length > Math.min(texts.size, messages.length);
  }

  private get isRounded(): boolean {
    return this.messages.every(({ time = 0 }) => time % SAME_TIME_USECS === 0);
  }
}
