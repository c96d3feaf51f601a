import { basename } from "node:path";
import type { CoreEvent } from "../../machines/events.js";
import { bootInputsOf } from "../boot/evidence.js";
import { diagnose } from "../boot/explain/diagnose.js";
import { importBoot } from "../boot/observe/import-boot.js";
import { simulate } from "../model/core/simulate.js";
import { isEventLog, logHeader } from "../model/event-log/header.js";
import { type EventLog, readLog } from "../model/event-log/read-log.js";
import type { RunOptions } from "../model/scenario/options.js";
import { optionsFor } from "../model/scenario/plan.js";
import { InputError, inFile } from "../text/input-error.js";
import { decodeChunks, decodeText } from "../text/text.js";
import { kindOfText } from "../viewer/input-kind.js";
import { type Recording, withinLimit } from "../viewer/recording.js";
import { CHUNK_BYTES, drainInput, type InputFile, openInput } from "./input-file.js";
import { loadEvidence } from "./load-evidence.js";
import { type BoardFlags, loadModel, type Model, readModel } from "./load-model.js";
import { isTree, isTreeFolder } from "./load-tree.js";
import { followedLog, pacedRun, type Showing } from "./view-live.js";
import { growingFile, isPiped, peekAtPipe } from "./view-streams.js";

export interface InputFlags extends RunOptions, BoardFlags {
  readonly dtb?: string;
  readonly follow?: boolean;
  readonly pace?: number;
  readonly out?: string;
}

const SIMULATION = ["kernel", "fwDevlink", "without", "seed", "fail", "disable", "pace"] as const;

/** The flags that mean nothing for each kind of input. */
const NOT_FOR = {
  "a scenario or a device tree": ["dtb"],
  "an event log": [...SIMULATION, "modules", "dtb"],
  "a kernel log": SIMULATION,
} as const;

function checkFlags(flags: InputFlags, kind: keyof typeof NOT_FOR, file: string): void {
  const flag = NOT_FOR[kind].find((each) => flags[each] !== undefined);
  const spelling = flag?.replace(/[A-Z]/, (letter) => `-${letter.toLowerCase()}`);
  if (flag) throw new InputError(`--${spelling} does not apply to ${kind}`, { file });
}

function recordingOf(name: string, log: EventLog): Recording {
  const events = inFile(name, () => Array.from(log.events, withinLimit));
  return { source: basename(name), header: log.header, events, notes: log.warnings };
}

async function simulated(model: Model, flags: InputFlags): Promise<Showing> {
  checkFlags(flags, "a scenario or a device tree", model.name);
  const scenario = model.scenario(flags);
  const options = optionsFor(scenario, flags);
  const header = logHeader(options);
  const run = simulate(scenario, { ...options, paceMs: flags.pace });
  if (flags.pace !== undefined) return pacedRun(model.name, header, run);
  const events: CoreEvent[] = [];
  await run.forEach((event) => void events.push(inFile(model.name, () => withinLimit(event))));
  const faults = [
    ...(flags.fail ?? []).map((node) => `--fail ${node}`),
    ...(flags.disable ?? []).map((node) => `--disable ${node}`),
  ];
  const ignored = events.flatMap((event) =>
    event.type === "input.rejected" ? `a step was ignored: ${event.reason}` : [],
  );
  const source = [basename(model.name), ...faults].join(" ");
  return { recording: { source, header, events, notes: [...new Set(ignored)] } };
}

/** The log is read once, for both the events that it proves and the diagnosis. */
function observed(input: InputFile, { dtb, modules }: InputFlags): Recording {
  const evidence = loadEvidence([input], { dtb, modules, everyProbe: true });
  const boot = importBoot(bootInputsOf(evidence));
  const diagnosis = diagnose(evidence);
  // Only what has a flag can be added to a view.
  const notes = [
    ...new Set([...boot.warnings, ...diagnosis.notes]),
    ...diagnosis.wanted.filter((file) => file.includes("(--")).map((file) => `add ${file}`),
  ];
  return { ...recordingOf(input.name, boot), notes, diagnosis };
}

async function readWhole(input: InputFile, flags: InputFlags): Promise<Showing> {
  const { name, head } = input;
  const kind = isTree(head) ? "tree" : kindOfText(decodeText(head));
  if (kind === "tree" || kind === "scenario") return simulated(readModel(input, flags), flags);
  if (kind === "event log") {
    checkFlags(flags, "an event log", name);
    const log = inFile(name, () => readLog(decodeChunks(input.chunks())));
    return { recording: recordingOf(name, log) };
  }
  // A full head that tells nothing may be a boot loader's, with the kernel's lines further on.
  if (kind === undefined && head.length < CHUNK_BYTES) {
    const found = head.length === 0 ? "the file is empty" : "this is nothing that can be viewed";
    throw new InputError(`${found}; expected a scenario, a device tree, an event log or a kernel log`, {
      file: name,
    });
  }
  checkFlags(flags, "a kernel log", name);
  return { recording: observed(input, flags) };
}

/**
 * Opens whatever `path` holds, telling its kind by content. An event log in a pipe is followed as it comes.
 */
export async function openShowing(path: string, flags: InputFlags): Promise<Showing> {
  if (path === "-" && flags.dtb === "-")
    throw new InputError("the log and the tree cannot both be standard input");
  if (path === "-" && flags.out === undefined && isPiped()) {
    const pipe = await peekAtPipe();
    if (!flags.follow && !isEventLog(decodeText(pipe.head)))
      return readWhole(await drainInput(pipe.name, pipe.chunks), flags);
    try {
      checkFlags(flags, "an event log", pipe.name);
    } catch (error) {
      process.stdin.destroy();
      throw error;
    }
    return followedLog(pipe);
  }
  if (flags.follow && path !== "-") {
    checkFlags(flags, "an event log", path);
    return followedLog(growingFile(path));
  }
  return isTreeFolder(path) ? simulated(loadModel(path, flags), flags) : readWhole(openInput(path), flags);
}
