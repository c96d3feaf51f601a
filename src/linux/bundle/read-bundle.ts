import { InputError } from "../../text/input-error.js";
import { decodeText } from "../../text/text.js";
import type { Fact } from "../kernel-log/facts.js";
import { parseReason } from "../kernel-log/reason.js";
import type { Report } from "../kernel-log/unwrap/damage.js";
import type { Entry } from "../kernel-log/unwrap/page.js";
import { type BundleTree, treeIn } from "./bundle-tree.js";
import { BUNDLE_MARK, BUNDLE_VERSION } from "./script.js";
import { fileIn, rowsOf, type Section, type Sections } from "./sections.js";
import type { Sysfs, SysfsDevice, SysfsLink } from "./sysfs.js";

/** The most that a bundle may hold besides its log, which is streamed. */
const MAX_SECTION_CHARACTERS = 64 << 20;
/** A prompt may come first, where the script was piped to a shell. */
const HEADING = /^(?:.{0,256}[#$>] )?@@ ([a-z][a-z0-9 -]{0,40})$/;

export interface Bundle {
  readonly sysfs: Sysfs;
  readonly tree: BundleTree | undefined;
  /** The text of the kernel's `.config`. */
  readonly config: string | undefined;
  /** The lines of modprobe.d that keep a module from loading. */
  readonly modprobe: string;
  /** What the script could not read: `deferred`, `tree`, `config` or `log`. */
  readonly missing: readonly string[];
}

/** The name of the section that a line opens. */
export const sectionOf = ({ text, stamp }: Entry): string | undefined =>
  (stamp === "kernel" ? text[0] === "@" : text.includes("@@ ")) ? HEADING.exec(text)?.[1] : undefined;

export const startsBundle = (section: string): boolean => section.startsWith(`${BUNDLE_MARK} `);

/** Gathers what the `collect` script printed, but for its log, which is too long to keep. */
export class BundleReader {
  private readonly sections = new Map<string, Section>();
  private section: Section | undefined;
  private size = 0;
  private isTorn = false;
  isInLog = false;
  lastLine: number;

  constructor(heading: string, line: number) {
    this.lastLine = line;
    const version = Number(heading.slice(BUNDLE_MARK.length));
    if (version >= 1 && version <= BUNDLE_VERSION) return;
    const reason = `this is "${heading}", and only versions up to ${BUNDLE_VERSION} are known; collect it again, or update reprobe`;
    throw new InputError(reason, { place: `line ${line}` });
  }

  open(name: string, line: number): void {
    this.isInLog = name === "log";
    this.section = { start: line, lines: [] };
    this.sections.set(name, this.section);
    this.count(name, line);
  }

  read(entry: Entry): void {
    const { text, line, stamp, end } = entry;
    // The console's own lines land among the script's when it runs on a serial port.
    if (stamp === "kernel" || stamp === "program" || text.startsWith("collect: ")) return;
    if (end === "chopped")
      throw new InputError("the lines of this bundle are chopped; save it to a file, not from a pager", {
        place: `line ${line}`,
      });
    const lines = this.section?.lines ?? [];
    const start = this.isTorn ? lines.pop() : undefined;
    lines.push(start ? { text: start.text + text, line: start.line } : { text, line });
    this.isTorn = end === "torn";
    this.count(text, line);
  }

  cutShort(): InputError {
    return new InputError('this bundle is cut short: it does not end with "@@ end"', {
      place: `line ${this.lastLine}`,
    });
  }

  facts(): Generator<Fact> {
    return factsOf(this.sections);
  }

  finish(report: Report): Bundle {
    const { sections } = this;
    const config = optional("config", sections, report, () => fileIn(sections, "config"));
    return {
      sysfs: sysfsOf(sections),
      tree: treeIn(sections, (read) => optional("tree", sections, report, read)),
      config: config && decodeText(config),
      modprobe: textsOf(sections.get("modprobe")).join("\n"),
      missing: [...sections.keys()].flatMap((name) => /^missing (.*)/.exec(name)?.[1] ?? []),
    };
  }

  private count(text: string, line: number): void {
    this.size += text.length + 32;
    if (this.size > MAX_SECTION_CHARACTERS)
      throw new InputError("this bundle holds more than 64 MiB besides its log", { place: `line ${line}` });
  }
}

/** A part that the diagnosis can do without is left out if a serial line has damaged it. */
function optional<T>(name: string, sections: Sections, report: Report, read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const line = [...sections].find(([key]) => key.startsWith(`${name} `))?.[1].start ?? 1;
    report({
      kind: "unread",
      line,
      text: `the bundle's section "${name}" is damaged, and is left out; collect it again`,
    });
    return undefined;
  }
}

const textsOf = (section: Section | undefined) => section?.lines.map(({ text }) => text) ?? [];

function* factsOf(sections: Sections): Generator<Fact> {
  for (const [line, key, ...value] of rowsOf(sections.get("system"), 2)) {
    const text = value.join("|");
    if (key === "release" && text) yield { kind: "version", release: text, line, time: undefined, text };
    if (key === "cmdline") yield { kind: "command-line", commandLine: text, line, time: undefined, text };
  }
  const deferred = sections.get("deferred");
  if (!deferred) return;
  yield { kind: "deferred-list", line: deferred.start, time: undefined, text: "@@ deferred" };
  const names = new Set(devicesIn(sections).map(({ name }) => name));
  const rows: { device: string; reason: string; line: number }[] = [];
  for (const { text, line } of deferred.lines) {
    const [, device, gap, reason = ""] = /^(\w\S*)(\s*)(.*)$/.exec(text) ?? [];
    const last = rows.at(-1);
    // Where tabs were lost, a line that starts with no device's name is a wrapped reason, or the console's.
    if (device && (gap === "\t" || (names.has(device) && reason !== "not ready")))
      rows.push({ device, reason, line });
    else if (last && /^\S+:(?: supplier(?: \S+(?: not)?)?| wait(?: for(?: supplier)?)?)?$/.test(last.reason))
      last.reason += ` ${text}`;
  }
  for (const { device, reason, line } of rows)
    yield {
      kind: "listed",
      device,
      reason: parseReason(reason),
      line,
      time: undefined,
      text: `${device} ${reason}`.trim(),
    };
}

const devicesIn = (sections: Sections): SysfsDevice[] =>
  rowsOf(sections.get("devices"), 6).map(([line, bus = "", path = "", driver, node, waiting, modalias]) => {
    const [name = "", ...ancestors] = path.split("/").filter(Boolean).reverse();
    const known = { driver: driver || undefined, node: node || undefined, modalias: modalias || undefined };
    return { bus, name, ancestors, waitingForSupplier: waiting === "1", line, ...known };
  });

function sysfsOf(sections: Sections): Sysfs {
  const devices = devicesIn(sections);
  const links = rowsOf(sections.get("links"), 4).map(
    ([line, supplier = "", consumer = "", status = "", only]): SysfsLink => {
      return { supplier, consumer, status, syncStateOnly: only === "1", line };
    },
  );
  if (devices.length === 0)
    throw new InputError("this bundle lists no devices; was /sys mounted on the board?");
  return {
    devices,
    links,
    modules: textsOf(sections.get("modules")).filter((name) => /^[\w-]+$/.test(name)),
  };
}
