import { isBefore } from "../../linux/kernel-log/probe-outcome.js";
import { counted, type Line, styled } from "../../text/styled.js";
import { table } from "../../text/table.js";
import type { ListCheck } from "./check-lists.js";
import type { ImportedBoot } from "./import-boot.js";
import type { LateDevice } from "./lateness.js";
import type { Reading } from "./reading.js";
import type { Waste } from "./waste.js";

const MOST_WASTEFUL = 5;
const MOST_ROWS = 12;

const milliseconds = (usecs: number) => `${(usecs / 1e3).toFixed(1)} ms`;
const seconds = (usecs: number) => `${(usecs / 1e6).toFixed(3)} s`;

/** Text that is to line up on the right, as numbers do. */
function aligned(cells: readonly string[]): string[] {
  const width = Math.max(...cells.map(({ length }) => length));
  return cells.map((cell) => cell.padStart(width));
}

function section(heading: Line, rows: readonly string[], total: number): Line[] {
  const rest = total > rows.length ? [`… and ${total - rows.length} more; --json has them all`] : [];
  return ["", heading, ...[...rows, ...rest].map((row) => `  ${row}`)];
}

function wasteText({ attempts, usecs, exact, devices }: Waste): Line[] {
  const shown = devices.slice(0, MOST_WASTEFUL);
  const times = aligned(shown.map((each) => milliseconds(each.usecs)));
  const total = `${milliseconds(usecs)} in ${counted(attempts, "deferred attempt")}`;
  return section(
    [
      styled("bold", "wasted"),
      exact ? `: ${total}` : `: at most ${total}; kernel timestamps would show which nest`,
    ],
    table(shown.map((each, row) => [each.device, times[row] ?? "", counted(each.attempts, "attempt")])),
    devices.length,
  );
}

function lateText(late: readonly LateDevice[], hasTree: boolean): Line[] {
  const shown = late.slice(0, MOST_ROWS);
  const waits = aligned(shown.map(({ usecs }) => seconds(usecs)));
  const times = aligned(shown.map(({ readyAt }) => seconds(readyAt)));
  const rows = shown.map(({ device, behind, timedOut }, row) => {
    const chain = timedOut ? [...behind, "the timeout"] : behind;
    const cause = chain.length > 0 ? `behind ${chain.join(" < ")}` : "";
    return [device, `${waits[row]} late`, `ready at ${times[row]}`, cause];
  });
  const hint = hasTree ? "" : "; --dtb shows behind which suppliers";
  return section(
    [styled("bold", "late"), `: ${counted(late.length, "device")} bound after being deferred${hint}`],
    table(rows),
    late.length,
  );
}

function listsText({ moves, differences }: ListCheck): Line[] {
  const whole = `the kernel's ${counted(moves, "move")}`;
  const verdict =
    differences.length === 0
      ? styled("green", `the coordinator agrees with ${whole}`)
      : styled("red", `${counted(differences.length, "difference")} between the coordinator and ${whole}`);
  const rows = differences
    .slice(0, MOST_ROWS)
    .map(
      (each) =>
        `line ${each.line}: ${each.device}: the kernel ${each.kernel}; the coordinator ${each.coordinator}`,
    );
  return section([styled("bold", "lists"), ": ", verdict], rows, differences.length);
}

/** An early deferral is how a healthy kernel boots, so these are only mentioned. */
function uncertainText({ uncertain, devices }: Reading): Line[] {
  const rows = uncertain.slice(0, MOST_ROWS).map((name) => {
    const { reason, gaveUp } = devices.get(name) ?? {};
    return [name, reason?.text || (gaveUp ? "gave up on a supplier" : "")];
  });
  const settle = "cat /sys/kernel/debug/devices_deferred";
  const heading = `: the log does not show what became of ${counted(uncertain.length, "deferred device")}; \`${settle}\` does`;
  return section([styled("bold", "uncertain"), heading], table(rows), uncertain.length);
}

/** How to make the next boot's log show its probes, which depends on the kernel. */
function advice({ release, parameter }: Reading): string {
  const dynamicDebug = 'dyndbg="file dd.c +p"';
  if (release !== undefined && isBefore(release, 4, 19))
    return `Kernels before 4.19 do not time their probes. Boot with ${dynamicDebug} to see each of them.`;
  if (parameter("initcall_debug") !== undefined)
    return "initcall_debug prints its probes at debug level, and this log lacks them. Save it with dmesg.";
  const also = release !== undefined && isBefore(release, 5, 14) ? ` and ${dynamicDebug}` : "";
  return `This log does not time its probes. Boot with initcall_debug${also} to see each of them.`;
}

/** What an import measured, to follow the summary of its events. */
export function measurementsText({ reading, waste, late, lists }: ImportedBoot): Line[] {
  const showsAll = waste || (lists && reading.release !== undefined && isBefore(reading.release, 4, 19));
  return [
    ...(reading.uncertain.length > 0 ? uncertainText(reading) : []),
    ...(waste ? wasteText(waste) : []),
    ...(late.length > 0 ? lateText(late, reading.identity !== undefined) : []),
    ...(lists ? listsText(lists) : []),
    ...(showsAll ? [] : ["", advice(reading)]),
  ];
}
