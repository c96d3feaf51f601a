import type { Fact } from "../../linux/kernel-log/facts.js";
import { isBefore } from "../../linux/kernel-log/probe-outcome.js";
import type { Evidence } from "./diagnosis.js";
import type { LogDigest } from "./log-digest.js";

/** A fact with its place among those of all files. */
export type Moment = Fact & { readonly file: string; readonly order: number; readonly repeated: boolean };

export const cite = ({ file, line, text }: Moment): Evidence => ({ file, line, text });

/** What holds for the boot as a whole. */
export interface Timeline {
  readonly moments: readonly Moment[];
  readonly release: string | undefined;
  /** The log runs from the kernel's banner to the start of init at least, so silence means something. */
  readonly isWhole: boolean;
  /** It is whole, and has a line for every probe, from `initcall_debug` or dynamic debug. */
  readonly showsEveryProbe: boolean;
  /** The whole of `devices_deferred`, if that is there. */
  readonly list: Moment | undefined;
  /** Whether the list has reasons, so that a row without one was deferred by its driver. */
  readonly listHasReasons: boolean;
  /** The first sign that the deferred-probe timeout has fired. */
  readonly timeout: Moment | undefined;
  /** Whether fw_devlink is known to hold consumers back. */
  readonly linksEnforced: boolean;
  /** Whether something happened before the timeout could have dropped any link. */
  isBeforeTimeout(moment: Moment): boolean;
}

/** Fewer lines than this between the banner and init are an excerpt. */
const SHORTEST_BOOT = 60;
/** The timeout retries every deferred device before it prints anything. */
const RETRY_USECS = 5e6;

export function timelineOf(logs: readonly LogDigest[]): Timeline {
  // The list is read after the log was written, in whichever order the files were named.
  const moments = logs
    .toSorted((a, b) => Number(a.boots === 0) - Number(b.boots === 0))
    .flatMap(({ file, facts, repeats }) =>
      facts.map((fact) => ({ ...fact, file, repeated: repeats.has(fact) })),
    )
    .map((moment, order): Moment => ({ ...moment, order }));
  const first = <Kind extends Fact["kind"]>(kind: Kind) =>
    moments.find((moment): moment is Moment & { kind: Kind } => moment.kind === kind);

  const banner = moments.find(
    (moment) => moment.kind === "version" && moment.text.startsWith("Linux version"),
  );
  const release = first("version")?.release;
  const init = first("init-started");
  const isWhole = !!banner && !!init && init.line - banner.line >= SHORTEST_BOOT;
  const timeout = moments.find(({ kind }) => kind === "pending" || kind === "gave-up");
  const reasons = moments.flatMap((moment) => ("reason" in moment ? moment.reason : []));
  const mode = /(?:^| )fw_devlink=(\w+)(?!.* fw_devlink=)/.exec(
    first("command-line")?.commandLine ?? "",
  )?.[1];
  const onByDefault = release !== undefined && !isBefore(release, 5, 13);
  const namesSuppliers = reasons.some(({ text }) => /wait for supplier|supplier \S+ not ready/.test(text));
  return {
    moments,
    release,
    isWhole,
    showsEveryProbe: isWhole && !!(first("probe-returned") ?? first("bound")),
    list: moments.findLast(({ kind }) => kind === "deferred-list"),
    listHasReasons: onByDefault || reasons.some(({ kind }) => kind !== "unknown"),
    timeout,
    linksEnforced: mode ? mode === "on" || mode === "rpm" : onByDefault || (!release && namesSuppliers),
    isBeforeTimeout({ time, order }) {
      if (timeout?.time !== undefined && time !== undefined) return time < timeout.time - RETRY_USECS;
      return !!init && order < init.order && init.order < (timeout?.order ?? Number.POSITIVE_INFINITY);
    },
  };
}
