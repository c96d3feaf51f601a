import { InputError } from "../../text/input-error.js";
import type { LogSink } from "../kernel-log/backlog.js";
import { KernelLogReader } from "../kernel-log/read-kernel-log.js";
import type { Damage } from "../kernel-log/unwrap/damage.js";
import type { Page } from "../kernel-log/unwrap/page.js";
import { unwrap } from "../kernel-log/unwrap/unwrap.js";
import { type Bundle, BundleReader, sectionOf, startsBundle } from "./read-bundle.js";
import { UnreadBundle } from "./unread-bundle.js";

/** It hears of each kind of damage once. */
export interface CaptureSink extends LogSink {
  /** A bundle belongs to the boot whose facts came last. */
  bundle(bundle: Bundle): void;
}

/** Reads any text that a console showed: logs, `devices_deferred` and bundles, wherever each begins. */
export function readCapture(chunks: Iterable<string>, sink: CaptureSink): void {
  const reported = new Set<Damage["kind"]>();
  let joinedLine: number | undefined;
  const report = (damage: Damage) => {
    if (!reported.has(damage.kind)) sink.damage(damage);
    if (damage.kind === "one-line") joinedLine = damage.line;
    reported.add(damage.kind);
  };
  let hasFacts = false;
  const fact: LogSink["fact"] = (found) => {
    hasFacts ||= found.kind !== "boot";
    sink.fact(found);
  };
  const log = new KernelLogReader({ ...sink, fact, damage: report });
  // Unwrapping may bring headings to light, and may also lose them.
  const [unread, wrapped] = [new UnreadBundle(), new UnreadBundle()];
  const see = ({ text, lines }: Page) => {
    if (text.includes("@@")) for (const entry of lines) wrapped.read(entry);
  };
  let hasBundle = false;
  let bundle: BundleReader | undefined;
  for (const entries of unwrap(chunks, report, see)) {
    for (const entry of entries) {
      const section = sectionOf(entry);
      if (!bundle && !(section && startsBundle(section))) unread.read(entry);
      if (section === undefined) {
        if (!bundle || bundle.isInLog) log.read(entry);
        else bundle.read(entry);
      } else if (startsBundle(section)) {
        // One that was interrupted gives way to the next.
        log.end();
        if (entry.line === joinedLine)
          throw new InputError("this bundle has lost its line breaks; save it to a file", {
            place: `line ${joinedLine}`,
          });
        bundle = new BundleReader(section, entry.line);
      } else if (bundle) {
        log.end(section === "log");
        bundle.open(section, entry.line);
        if (section !== "end") continue;
        for (const found of bundle.facts()) fact(found);
        sink.bundle(bundle.finish(report));
        bundle = undefined;
        hasBundle = true;
      } else if (section === "end") {
        const text = "a bundle ends here whose start is lost, and only its log is read; capture all of it";
        report({ kind: "unread", line: entry.line, text });
      }
    }
    if (bundle) bundle.lastLine = entries.at(-1)?.line ?? bundle.lastLine;
  }
  if (bundle) throw bundle.cutShort();
  log.end();
  const damage = unread.damage ?? (hasBundle ? undefined : wrapped.damage);
  if (damage && !hasFacts) throw new InputError(damage.text, { place: `line ${damage.line}` });
  if (damage) report(damage);
}
