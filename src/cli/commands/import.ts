import type { Command } from "commander";
import { importBoot } from "../../boot/observe/import-boot.js";
import { measurementsText } from "../../boot/observe/report.js";
import { hasFinding, summaryText } from "../../boot/simulate/summary.js";
import { deriveBoard } from "../../linux/board/board.js";
import { isBundle, readBundle } from "../../linux/bundle/read-bundle.js";
import type { DeviceTree } from "../../linux/devicetree/tree.js";
import type { Fact } from "../../linux/kernel-log/facts.js";
import { readKernelLog } from "../../linux/kernel-log/read-kernel-log.js";
import { isEventLog } from "../../model/event-log/header.js";
import { outcomeOf } from "../../model/event-log/outcome.js";
import { foldLog } from "../../model/event-log/replay.js";
import { InputError, inFile } from "../../text/input-error.js";
import { decodeChunks, decodeText } from "../../text/text.js";
import { exitWith } from "../exit-status.js";
import { type InputFile, openInput } from "../input-file.js";
import { isTree, loadTree } from "../load-tree.js";
import { checkLogFlag, openLogFile } from "../log-file.js";
import { print, printAside, printJson, warn } from "../terminal.js";

interface ImportFlags {
  readonly log?: string;
  readonly dtb?: string;
  readonly json?: boolean;
}

const EXAMPLES = `
Examples:
  reprobe import dmesg.txt --dtb board.dtb --log boot.jsonl
  dmesg | reprobe import -

Boot with initcall_debug for every probe and its time, and with
dyndbg="file dd.c +p" for the drivers' names and the deferred lists.`;

/** A kernel log is read as its facts are asked for. A bundle from `collect` also brings its tree. */
function readInput({ head, chunks }: InputFile): { facts: Iterable<Fact>; tree?: DeviceTree | undefined } {
  if (head.length === 0) throw new InputError("the file is empty");
  if (isTree(head)) throw new InputError("this is a device tree; give the kernel log, and this with --dtb");
  if (isEventLog(decodeText(head)))
    throw new InputError("this is an event log already; try `reprobe replay`");
  if (!isBundle(decodeText(head))) return { facts: readKernelLog(decodeChunks(chunks())) };
  const facts: Fact[] = [];
  return { facts, tree: readBundle(decodeChunks(chunks()), (fact) => facts.push(fact)).tree };
}

function importLog(path: string, flags: ImportFlags): void {
  const { dtb } = flags;
  checkLogFlag(flags, 1);
  if (path === "-" && dtb === "-") throw new InputError("the log and the tree cannot both be standard input");
  const input = openInput(path);
  const { facts, tree: bundled } = inFile(input.name, () => readInput(input));
  const tree = dtb === undefined ? bundled : loadTree(dtb);
  const board = tree && inFile(dtb ?? input.name, () => deriveBoard(tree));
  const imported = inFile(input.name, () => importBoot(facts, board));
  const { header, events, warnings, boots, waste, late, lists } = imported;
  if (flags.log !== undefined) {
    const log = openLogFile(flags.log, header);
    for (const event of events) log.write(event);
    log.close();
  }

  const state = foldLog(imported);
  for (const warning of warnings) warn(`${input.name}: ${warning}`);
  if (hasFinding(state) || lists?.differences.length) exitWith("finding");
  if (flags.json) printJson({ ...outcomeOf(state), release: header.release, boots, waste, late, lists });
  else
    (flags.log === "-" ? printAside : print)([
      ...summaryText(input.name, header, state, true),
      ...measurementsText(imported, board !== undefined),
    ]);
}

export function register(program: Command): void {
  program
    .command("import")
    .description("turn a kernel log into an event log, and measure what deferral cost")
    .argument("<file>", "the output of dmesg, a serial capture or a collect bundle; - is standard input")
    .option("--log <file>", "write the events; - is standard output")
    .option("--dtb <file>", "the tree that was booted, which adds nodes, parents and suppliers")
    .option("--json", "print one line of JSON")
    .addHelpText("after", EXAMPLES)
    .action(importLog);
}
