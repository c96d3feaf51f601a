import { type Command, Option } from "commander";
import type { CoreEvent } from "../../../machines/events.js";
import { hasFinding, summaryText } from "../../boot/simulate/summary.js";
import { BootState } from "../../model/event-log/boot-state.js";
import { describeEvent } from "../../model/event-log/describe-event.js";
import { outcomeOf } from "../../model/event-log/outcome.js";
import { type EventLog, readLog } from "../../model/event-log/read-log.js";
import { eventsUpTo } from "../../model/event-log/replay.js";
import type { Divergence } from "../../model/event-log/verify.js";
import { inFile } from "../../text/input-error.js";
import { counted, type Line, styled } from "../../text/styled.js";
import { decodeChunks } from "../../text/text.js";
import { exitWith } from "../exit-status.js";
import { openInput } from "../input-file.js";
import { addInspectFlags, type InspectFlags, withInspection } from "../inspect-flags.js";
import type { Inspection } from "../inspection.js";
import { wholeNumber } from "../model-flags.js";
import { printDeferred } from "../print-deferred.js";
import { print, printJson, warn } from "../terminal.js";

interface ReplayFlags extends InspectFlags {
  readonly at?: number;
  readonly verify?: boolean;
  readonly deferred?: boolean;
  readonly json?: boolean;
}

const EXAMPLES = `
Examples:
  reprobe replay boot.jsonl
  reprobe replay boot.jsonl --at 120 --json
  reprobe replay boot.jsonl --verify
  reprobe replay boot.jsonl --inspect --open`;

function verdictText({ header }: EventLog, state: BootState, divergence: Divergence | undefined): Line[] {
  if (!divergence) {
    const how = header.origin === "observed" ? "the device machine accepts" : "the machines repeat";
    return ["", [styled("green", "verified"), `: ${how} all ${counted(state.seq, "event")}`]];
  }
  const { recorded, actual } = divergence;
  const show = (event: CoreEvent) => [describeEvent(event), `            ${JSON.stringify(event)}`];
  const [was, ...wasJson] = show(recorded);
  const [is = "nothing: they cannot take such a step here", ...isJson] = actual ? show(actual) : [];
  return [
    "",
    [styled("red", "diverges"), ` at event ${recorded.seq}`],
    `  the log:  ${was}`,
    ...wasJson,
    `  machines: ${is}`,
    ...isJson,
  ];
}

async function replay(path: string, flags: ReplayFlags, inspection?: Inspection): Promise<void> {
  const verifyLog = flags.verify ? (await import("../../model/event-log/verify.js")).verifyLog : undefined;
  const input = openInput(path);
  const log = inFile(input.name, () => readLog(decodeChunks(input.chunks())));
  const state = new BootState(log.header);
  // The log is read once, so it is folded as an inspector or verification draws on it.
  const events = applied(state, eventsUpTo(log, flags.at));
  await inspection?.play({ ...log, events }).catch((error) =>
    inFile(input.name, () => {
      throw error;
    }),
  );
  const divergence = inFile(input.name, () => {
    const found = verifyLog?.({ ...log, events });
    while (!events.next().done);
    return found;
  });

  for (const warning of log.warnings) warn(`${input.name}: ${warning}`);
  if (state.misfit && !flags.verify)
    warn(`${input.name}: event ${state.misfit.seq} does not fit its device's state; try --verify`);
  // With --verify the question is whether the log is true, not whether the board is well.
  const isFinal = state.ending !== undefined || (flags.at === undefined && log.header.origin === "observed");
  if (flags.verify ? divergence : isFinal && hasFinding(state)) exitWith("finding");
  if (flags.json)
    printJson({ ...outcomeOf(state), ...(flags.verify && { verified: !divergence, divergence }) });
  else if (flags.deferred) printDeferred(state);
  else
    print([
      ...summaryText(input.name, log.header, state, isFinal),
      ...(flags.verify ? verdictText(log, state, divergence) : []),
    ]);
}

function* applied(state: BootState, events: Iterable<CoreEvent>): Generator<CoreEvent> {
  for (const event of events) {
    state.apply(event);
    yield event;
  }
}

export function register(program: Command): void {
  const command = program
    .command("replay")
    .description("rebuild the state from an event log")
    .argument("<log>", "written by run, check or import; - is standard input")
    .option("--at <seq>", "stop after this event", wholeNumber(0))
    .addOption(
      new Option("--verify", "run the machines again, and name the first event that differs").conflicts(
        "inspect",
      ),
    )
    .addOption(
      new Option("--deferred", "print only what devices_deferred would hold").conflicts(["json", "verify"]),
    )
    .option("--json", "print one line of JSON");
  addInspectFlags(command)
    .addHelpText("after", EXAMPLES)
    .action((path: string, flags: ReplayFlags) =>
      withInspection(flags, (inspection) => replay(path, flags, inspection)),
    );
}
