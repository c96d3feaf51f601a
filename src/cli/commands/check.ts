import { getHeapStatistics } from "node:v8";
import type { Command } from "commander";
import type { KernelOptions } from "../../../machines/profiles.js";
import { someOf } from "../../boot/simulate/some-of.js";
import {
  type CheckResult,
  check,
  DEFAULT_MAX_STATES,
  MOST_STATES,
  type Violation,
} from "../../model/check/check.js";
import type { Progress } from "../../model/check/search.js";
import { inFile } from "../../text/input-error.js";
import { counted, type Line, styled } from "../../text/styled.js";
import { exitWith } from "../exit-status.js";
import { type BoardFlags, loadModel } from "../load-model.js";
import { loadProperties } from "../load-properties.js";
import { checkLogFlag } from "../log-file.js";
import { addModelFlags, wholeNumber } from "../model-flags.js";
import { openOutput } from "../output-file.js";
import { print, printAside, printJson, showProgress, warn } from "../terminal.js";

interface CheckFlags extends KernelOptions, BoardFlags {
  readonly log?: string;
  readonly json?: boolean;
  readonly invariants?: string;
  readonly maxStates: number;
  readonly maxSeconds: number;
}

const PROGRESS_MS = 2_000;
/** The last search for cycles needs room too. */
const HEAP_SHARE = 0.7;

const EXAMPLES = `
Examples:
  reprobe check race.json
  reprobe check race.json --without trigger-count --log stranded.jsonl
  reprobe check race.json --invariants properties.mjs`;

/** Shows progress, and says which limit has been reached once one has. */
function watchLimits(name: string, { maxSeconds }: CheckFlags) {
  const started = performance.now();
  let shown = started;
  const watch = {
    limit: "--max-states",
    onProgress({ states, queued }: Progress): boolean {
      const now = performance.now();
      const seconds = (now - started) / 1000;
      if (now - shown >= PROGRESS_MS) {
        shown = now;
        showProgress(
          `${name}: ${counted(states, "state")}, ${counted(queued, "is", "are")} to expand, ${seconds.toFixed(0)} s`,
        );
      }
      const heap = getHeapStatistics();
      if (seconds > maxSeconds) watch.limit = "--max-seconds";
      else if (heap.used_heap_size > HEAP_SHARE * heap.heap_size_limit)
        watch.limit = "Node's --max-old-space-size";
      else return true;
      return false;
    },
  };
  return watch;
}

function headline({ kind, devices, name, log }: Violation): string {
  const [is, it] = devices.length === 1 ? ["is", "it"] : ["are", "them"];
  if (kind === "stranded")
    return `${someOf(devices)} ${is} pending when all is at rest, though a retry would bind ${it}`;
  if (kind === "livelock")
    return `${someOf(devices)} can be probed for ever, even if every thread gets its turn`;
  return log === undefined ? `"${name}" holds in no state` : `"${name}" is broken`;
}

function resultText(source: string, { ok, states, violation }: CheckResult, limit: string): Line[] {
  const name = [styled("bold", source), ": "];
  if (violation) {
    const { kind, story } = violation;
    return [
      [...name, styled("red", kind), `: ${headline(violation)}`],
      ...(story.length > 0 ? ["", ...story] : []),
    ];
  }
  if (ok)
    return [
      [
        ...name,
        styled("green", "ok"),
        `: no interleaving strands a device, loops or breaks an invariant (${counted(states, "state")})`,
      ],
    ];
  return [
    [
      ...name,
      styled("yellow", "cut short"),
      ` after ${counted(states, "state")}, so nothing is proved; raise ${limit}`,
    ],
  ];
}

function writeCounterexample(path: string, log: string | undefined): void {
  if (log === undefined) return warn(`there is no counterexample, so ${path} was not written`);
  const file = openOutput(path);
  file.write(log);
  file.close();
}

async function checkAll(paths: readonly string[], flags: CheckFlags): Promise<void> {
  checkLogFlag(flags, paths.length);
  const properties = flags.invariants === undefined ? {} : await loadProperties(flags.invariants);
  for (const path of paths) {
    const model = loadModel(path, flags);
    const watch = watchLimits(model.name, flags);
    const { kernel, fwDevlink, deferredProbeTimeout, without, maxStates } = flags;
    const options = {
      kernel,
      fwDevlink,
      deferredProbeTimeout,
      without,
      maxStates,
      ...properties,
      onProgress: watch.onProgress,
    };
    const scenario = model.scenario(flags);
    const result = inFile(flags.invariants ?? model.name, () => check(scenario, options));
    showProgress("");
    const { violation } = result;
    for (const reason of result.ignored) warn(`${model.name}: a step was ignored: ${reason}`);
    if (!result.ok) exitWith(violation ? "finding" : "cut-short");
    if (flags.json) printJson({ ...result, violation: violation && { ...violation, log: undefined } });
    else (flags.log === "-" ? printAside : print)(resultText(model.name, result, watch.limit));
    if (flags.log !== undefined) writeCounterexample(flags.log, violation?.log);
  }
}

export function register(program: Command): void {
  const command = program
    .command("check")
    .description("explore every interleaving of a scenario")
    .argument("<file...>", "a scenario in JSON or YAML, or a device tree; - is standard input")
    .option("--log <file>", "write the counterexample, if there is one, as an event log")
    .option("--invariants <module>", "a JavaScript module that exports invariants of your own");
  addModelFlags(command)
    .option(
      "--max-states <count>",
      "give up beyond this many states",
      wholeNumber(1, MOST_STATES),
      DEFAULT_MAX_STATES,
    )
    .option("--max-seconds <count>", "give up after this long", wholeNumber(1), 300)
    .option("--json", "print one line of JSON for each input")
    .addHelpText("after", EXAMPLES)
    .action(checkAll);
}
