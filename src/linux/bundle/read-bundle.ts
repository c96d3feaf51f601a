import { InputError } from "../../text/input-error.js";
import type { DeviceTree } from "../devicetree/tree.js";
import type { Fact } from "../kernel-log/facts.js";
import { lineBatches } from "../kernel-log/lines.js";
import { KernelLogReader } from "../kernel-log/read-kernel-log.js";
import { parseReason } from "../kernel-log/reason.js";
import { TREE_SECTIONS } from "./bundle-tree.js";
import { BUNDLE_MARK, BUNDLE_VERSION } from "./script.js";
import type { Sysfs, SysfsDevice, SysfsLink } from "./sysfs.js";

/** The most that a bundle may hold besides its log, which is streamed. */
const MAX_SECTION_CHARACTERS = 64 << 20;
const FIRST_LINE = new RegExp(`(?:^|[\r\n\\]] ?)@@ ${BUNDLE_MARK} \\d`);
/** What a terminal program may put before each line. */
const TERMINAL_STAMP = /^\[[\d:./ T-]{8,30}\] /;

export interface Bundle {
  readonly sysfs: Sysfs;
  readonly tree: DeviceTree | undefined;
  /** What the script could not read: `deferred`, `tree` or `log`. */
  readonly missing: readonly string[];
}

interface Section {
  readonly start: number;
  readonly lines: string[];
}

/** Whether text that starts with `head` is a bundle. A prompt or the echo of the command may come first. */
export const isBundle = (head: string): boolean => FIRST_LINE.test(head);

/** Reads what the `collect` script printed. The log and the deferred list go to `onFact` as they are read. */
export function readBundle(chunks: Iterable<string>, onFact: (fact: Fact) => void): Bundle {
  const sections = new Map<string, Section>();
  let section: Section | undefined;
  let log: KernelLogReader | undefined;
  let [line, size] = [0, 0];
  const flush = () => {
    for (const fact of log?.drain() ?? []) onFact(fact);
  };
  for (const lines of lineBatches(chunks)) {
    for (const raw of lines) {
      line++;
      const text = log && !raw.includes("@@ ") ? raw : raw.replace(TERMINAL_STAMP, "");
      if (text.startsWith("@@ ")) {
        const name = text.slice(3).trim();
        checkVersion(name, line);
        log?.end();
        flush();
        log = name === "log" ? new KernelLogReader(line) : undefined;
        section = { start: line, lines: [] };
        sections.set(name, section);
      } else log ? log.read(text) : section?.lines.push(text.trimEnd());
      if (!log || text.startsWith("@@ ")) size += text.length + 1;
      if (size > MAX_SECTION_CHARACTERS) {
        throw new InputError("this bundle holds more than 64 MiB besides its log", { place: `line ${line}` });
      }
    }
    flush();
  }
  if (!sections.has("end")) {
    throw new InputError('this bundle is cut short: it does not end with "@@ end"', {
      place: `line ${line}`,
    });
  }
  for (const fact of factsOf(sections)) onFact(fact);
  const missing = [...sections.keys()].flatMap((name) => /^missing (.*)/.exec(name)?.[1] ?? []);
  return { sysfs: sysfsOf(sections), tree: treeOf(sections), missing };
}

function checkVersion(name: string, line: number): void {
  if (!name.startsWith(`${BUNDLE_MARK} `) || name === `${BUNDLE_MARK} ${BUNDLE_VERSION}`) return;
  const reason = `this is "${name}", and only version ${BUNDLE_VERSION} is known; collect it again, or update reprobe`;
  throw new InputError(reason, { place: `line ${line}` });
}

/** The rows of a section that have `columns` columns or more, each after its line number. */
function rowsOf(section: Section | undefined, columns: number): [number, ...string[]][] {
  return (section?.lines ?? [])
    .map((text, i): [number, ...string[]] => [(section?.start ?? 0) + i + 1, ...text.split("|")])
    .filter((row) => row.length > columns);
}

function* factsOf(sections: ReadonlyMap<string, Section>): Generator<Fact> {
  for (const [line, key, ...value] of rowsOf(sections.get("system"), 2)) {
    const text = value.join("|");
    if (key === "release" && text) yield { kind: "version", release: text, line, time: undefined, text };
    if (key === "cmdline") yield { kind: "command-line", commandLine: text, line, time: undefined, text };
  }
  const deferred = sections.get("deferred");
  if (!deferred) return;
  yield { kind: "deferred-list", line: deferred.start, time: undefined, text: "@@ deferred" };
  for (const [i, row] of deferred.lines.entries()) {
    const [, device, reason = ""] = /^(\w\S*)(?:\s+(.*))?$/.exec(row) ?? [];
    if (!device) continue;
    const text = `${device} ${reason}`.trim();
    yield {
      kind: "listed",
      device,
      reason: parseReason(reason),
      line: deferred.start + i + 1,
      time: undefined,
      text,
    };
  }
}

function sysfsOf(sections: ReadonlyMap<string, Section>): Sysfs {
  const devices = rowsOf(sections.get("devices"), 6).map(
    ([line, bus = "", path = "", driver, node, waiting, modalias]): SysfsDevice => {
      const [name = "", ...ancestors] = path.split("/").filter(Boolean).reverse();
      const known = { driver: driver || undefined, node: node || undefined, modalias: modalias || undefined };
      return { bus, name, ancestors, waitingForSupplier: waiting === "1", line, ...known };
    },
  );
  const links = rowsOf(sections.get("links"), 4).map(
    ([line, supplier = "", consumer = "", status = "", only]): SysfsLink => {
      return { supplier, consumer, status, syncStateOnly: only === "1", line };
    },
  );
  if (devices.length === 0)
    throw new InputError("this bundle lists no devices; was /sys mounted on the board?");
  return { devices, links, modules: sections.get("modules")?.lines ?? [] };
}

function treeOf(sections: ReadonlyMap<string, Section>): DeviceTree | undefined {
  for (const [name, decode] of TREE_SECTIONS) {
    const section = sections.get(name);
    try {
      if (section) return decode(section.lines);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(`the tree in this bundle is damaged: ${error.message}`, {
        place: `line ${section?.start}`,
      });
    }
  }
  return undefined;
}
