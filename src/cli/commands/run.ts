import { type Command, Option } from "commander";
import type { CoreEvent } from "../../../machines/events.js";
import { compareKernels, comparisonText } from "../../boot/simulate/compare.js";
import { missingSummary } from "../../boot/simulate/missing-drivers.js";
import { runToRest } from "../../boot/simulate/run-to-rest.js";
import { someOf } from "../../boot/simulate/some-of.js";
import { hasFinding, summaryText } from "../../boot/simulate/summary.js";
import { lostBetween } from "../../boot/simulate/what-if.js";
import { logHeader } from "../../model/event-log/header.js";
import { outcomeOf } from "../../model/event-log/outcome.js";
import { LOG_LIMITS } from "../../model/event-log/read-log.js";
import type { RunOptions } from "../../model/scenario/options.js";
import { optionsFor } from "../../model/scenario/plan.js";
import { InputError } from "../../text/input-error.js";
import { counted, type Line, styled } from "../../text/styled.js";
import { exitWith } from "../exit-status.js";
import { addInspectFlags, type InspectFlags, withInspection } from "../inspect-flags.js";
import type { Inspection } from "../inspection.js";
import { type BoardFlags, loadModel, type Model } from "../load-model.js";
import { checkLogFlag, openLogFile } from "../log-file.js";
import { addModelFlags, seedFlag, wholeNumber } from "../model-flags.js";
import { printDeferred } from "../print-deferred.js";
import { print, printAside, printJson, warn } from "../terminal.js";

interface RunFlags extends RunOptions, BoardFlags, InspectFlags {
  readonly log?: string;
  readonly json?: boolean;
  readonly deferred?: boolean;
  readonly compare?: boolean;
  readonly maxEvents: number;
}

const MOST_LOST = 40;

const EXAMPLES = `
Examples:
  reprobe run board.dtb --log boot.jsonl
  reprobe run board.dtb --fail pmic@34
  reprobe run board.dtb --config .config --blacklist gpio_mxc
  reprobe run board.dtb --late gpcv2=30 --deferred-probe-timeout 20
  reprobe run board.dtb --compare
  reprobe run board.dtb --inspect --open
  reprobe run scenario.yaml --kernel 3.18 --seed 7`;

function lostText(lost: readonly string[]): Line {
  const text =
    lost.length === 0 ? "nothing" : `${counted(lost.length, "device")}: ${someOf(lost, MOST_LOST)}`;
  return ["  ", styled("red", "lost".padEnd(9)), text];
}

async function runOne(model: Model, flags: RunFlags, inspection?: Inspection): Promise<void> {
  const scenario = model.scenario(flags);
  const options = optionsFor(scenario, flags);
  const header = logHeader(options);
  const log = flags.log === undefined ? undefined : openLogFile(flags.log, header);
  const onEvent = (event: CoreEvent) => {
    if (event.seq > flags.maxEvents) {
      throw new InputError(
        `the run goes past the limit of ${counted(flags.maxEvents, "event")}; see --max-events`,
        { file: model.name },
      );
    }
    log?.write(event);
    inspection?.follow(event);
  };
  await inspection?.begin();
  const inspect = inspection?.observer;
  const state = await runToRest(scenario, { ...options, inspect }, onEvent).finally(() => log?.close());
  const lost = model.healthy && lostBetween(await runToRest(model.healthy(options), options), state);
  const comparison = flags.compare ? await compareKernels(model.scenario, options) : undefined;

  for (const reason of new Set(state.rejections)) warn(`${model.name}: a step was ignored: ${reason}`);
  if (hasFinding(state) || lost?.length) exitWith("finding");
  const { missing, notes, driverless } = model;
  if (flags.json)
    return printJson({ ...outcomeOf(state), lost, comparison, missing, notes: missing && notes });
  if (flags.deferred) return printDeferred(state);
  (flags.log === "-" ? printAside : print)([
    ...summaryText(model.name, header, state, true, driverless),
    ...(lost ? [lostText(lost)] : []),
    ...(missing?.length ? ["", ...missingSummary(missing)] : []),
    ...(comparison ? ["", ...comparisonText(comparison)] : []),
  ]);
}

async function run(paths: readonly string[], flags: RunFlags): Promise<void> {
  checkLogFlag(flags, paths.length);
  if (flags.inspect && paths.length > 1) throw new InputError("--inspect shows one run, so give one input");
  for (const [index, path] of paths.entries()) {
    const model = loadModel(path, flags);
    if (index > 0 && !flags.json) print([""]);
    await withInspection(flags, (inspection) => runOne(model, flags, inspection));
  }
}

export function register(program: Command): void {
  const command = program
    .command("run")
    .description("simulate a scenario, or a board's boot")
    .argument("<file...>", "a scenario in JSON or YAML, or a device tree; - is standard input")
    .option("--log <file>", "record the events; - is standard output");
  addModelFlags(command)
    .addOption(seedFlag())
    .option("--compare", "show what the boot costs under each profile and fw_devlink mode")
    .addOption(
      new Option("--deferred", "print only what devices_deferred would hold").conflicts(["json", "compare"]),
    )
    .option(
      "--max-events <count>",
      "give up on a run that is longer",
      wholeNumber(1, LOG_LIMITS.events),
      10_000_000,
    )
    .option("--json", "print one line of JSON for each input");
  addInspectFlags(command).addHelpText("after", EXAMPLES).action(run);
}
