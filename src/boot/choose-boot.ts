import type { Bundle } from "../linux/bundle/read-bundle.js";
import { readCapture } from "../linux/bundle/read-capture.js";
import type { Fact } from "../linux/kernel-log/facts.js";
import { Fingerprint } from "../linux/kernel-log/fingerprint.js";
import type { Input } from "../text/input.js";
import { inFile } from "../text/input-error.js";
import { counted } from "../text/styled.js";
import { decodeChunks, decodeText } from "../text/text.js";
import type { InputNote } from "./evidence.js";
import { BootLog } from "./observe/boot-log.js";
import { readBoot } from "./observe/read-boot.js";

export interface BootChoice {
  /** Which of a log's boots to take, from 1. The last by default. */
  readonly boot?: number | undefined;
  /** Keep every line about a probe, however many there are, for an event log. */
  readonly everyProbe?: boolean | undefined;
}

/** What one file says of the chosen boot. */
export interface ChosenBoot {
  readonly file: string;
  readonly log: BootLog;
  readonly fingerprint: Fingerprint;
  readonly bundle: Bundle | undefined;
  /** How many boots the file holds. A list alone has none. */
  readonly boots: number;
  /** The most that was understood: only that the kernel wrote some lines, an empty list, or what it says. */
  readonly understood: "nothing" | "stamps" | "empty list" | "something";
  readonly notes: readonly InputNote[];
}

interface Boot {
  readonly log: BootLog;
  readonly fingerprint: Fingerprint;
  number: number;
  line: number;
  bundle?: Bundle;
}

/** A note names this many other boots with stuck devices, and then no more are looked for. */
const MAX_OTHERS = 5;
const MAX_NAMES = 3;

/** Reads a text that may hold several boots, and keeps one of them. */
export function chooseBoot(input: Input, choice: BootChoice): ChosenBoot {
  const file = input.name;
  const notes: InputNote[] = [];
  const others: InputNote[] = [];
  const start = (): Boot => ({
    log: new BootLog(file, choice),
    fingerprint: new Fingerprint(),
    number: 0,
    line: 1,
  });
  let current = start();
  let chosen: Boot | undefined;
  let understood: ChosenBoot["understood"] = "nothing";

  function leave(boot: Boot): void {
    if (boot.number === choice.boot) chosen = boot;
    else if (others.length < MAX_OTHERS)
      others.push(...stuckIn(boot, file, chosen ? "a later" : "an earlier"));
  }
  function fact(fact: Fact): void {
    if (fact.kind === "boot") {
      if (current.number > 0) {
        leave(current);
        current = start();
      }
      current.number = fact.number;
      current.line = fact.line;
      if (understood !== "something") understood = fact.number > 1 ? "something" : "stamps";
    } else understood = "something";
    current.log.add(fact);
    current.fingerprint.add(fact);
  }

  // An empty list is good news, but has no content to be known by.
  if (/deferred[^/]*$/i.test(file) && decodeText(input.head).trim() === "") {
    fact({ kind: "deferred-list", line: 1, time: undefined, text: "" });
    understood = "empty list";
  }
  inFile(file, () =>
    readCapture(decodeChunks(input.chunks()), {
      fact,
      needs: (boot, mayBeStuck) => boot === choice.boot || (others.length < MAX_OTHERS && mayBeStuck()),
      bundle(bundle) {
        current.bundle = bundle;
        understood = "something";
      },
      damage: ({ kind, line, text }) => void notes.push({ kind, file, text: `${file}:${line}: ${text}` }),
    }),
  );

  const boots = current.number;
  if (chosen) leave(current);
  const { log, fingerprint, bundle, number, line } = chosen ?? current;
  if (boots > 1) {
    const which = number === boots ? "the last" : `boot ${number}`;
    notes.push({
      kind: "boots",
      file,
      text: `${file} holds ${boots} boots; this is about ${which}, from line ${line}`,
    });
  }
  return { file, log, fingerprint, bundle, boots, understood, notes: [...notes, ...others] };
}

function stuckIn({ log, number, line }: Boot, file: string, which: string): InputNote[] {
  const stuck = log.mayShowStuck ? readBoot({ logs: [log] }).stuck : [];
  if (stuck.length === 0) return [];
  const names = [...stuck.slice(0, MAX_NAMES), ...(stuck.length > MAX_NAMES ? ["…"] : [])].join(", ");
  const text = `${which} boot in ${file}, from line ${line}, has ${counted(stuck.length, "stuck device")} (${names}); --boot ${number} chooses it`;
  return [{ kind: "other-boot-stuck", file, text }];
}
