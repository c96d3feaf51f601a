import type { Command } from "commander";
import { bootInputsOf } from "../../boot/evidence.js";
import { importBoot } from "../../boot/observe/import-boot.js";
import { measurementsText } from "../../boot/observe/report.js";
import { summaryText } from "../../boot/simulate/summary.js";
import { outcomeOf } from "../../model/event-log/outcome.js";
import { foldLog } from "../../model/event-log/replay.js";
import { exitWith } from "../exit-status.js";
import { nameOf } from "../input-file.js";
import { addEvidenceFlags, type EvidenceFlags, loadEvidence } from "../load-evidence.js";
import { checkLogFlag, openLogFile } from "../log-file.js";
import { print, printAside, printJson, warn } from "../terminal.js";

interface ImportFlags extends EvidenceFlags {
  readonly log?: string;
  readonly json?: boolean;
}

const EXAMPLES = `
Examples:
  reprobe import dmesg.txt --dtb board.dtb --log boot.jsonl
  dmesg | reprobe import -

Boot with initcall_debug for every probe and its time, and with
dyndbg="file dd.c +p" for the drivers' names and the deferred lists.`;

function importLog(paths: string[], flags: ImportFlags): void {
  checkLogFlag(flags, 1);
  const evidence = loadEvidence(paths, { ...flags, everyProbe: true });
  const imported = importBoot(bootInputsOf(evidence));
  const { header, events, stuck, uncertain, waste, late, lists } = imported;
  if (flags.log !== undefined) {
    const log = openLogFile(flags.log, header);
    for (const event of events) log.write(event);
    log.close();
  }

  const state = foldLog(imported);
  const source = paths.map(nameOf).join(", ");
  for (const { kind, text } of evidence.notes) if (kind !== "bundle-lacks") warn(text);
  for (const warning of imported.warnings) warn(warning);
  if (stuck.length > 0 || lists?.differences.length) exitWith("finding");
  if (flags.json) {
    const { release, boots } = evidence;
    printJson({ ...outcomeOf(state), stuck, uncertain, release, boots, waste, late, lists });
  } else
    (flags.log === "-" ? printAside : print)([
      ...summaryText(source, header, state, true),
      ...measurementsText(imported),
    ]);
}

export function register(program: Command): void {
  const command = program
    .command("import")
    .description("turn a kernel log into an event log, and measure what deferral cost")
    .argument("<file...>", "the output of dmesg, a serial capture or a collect bundle; - is standard input")
    .option("--log <file>", "write the events; - is standard output");
  addEvidenceFlags(command)
    .option("--json", "print one line of JSON")
    .addHelpText("after", EXAMPLES)
    .action(importLog);
}
