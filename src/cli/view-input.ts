import { existsSync, statSync } from "node:fs";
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
import type { Input } from "../text/input.js";
import { InputError, inFile } from "../text/input-error.js";
import { decodeChunks, decodeText } from "../text/text.js";
import { kindOfText } from "../viewer/input-kind.js";
import { observedRecording, type Recording, withinLimit } from "../viewer/recording.js";
import { drainInput, nameOf, openInput } from "./input-file.js";
import { type EvidenceFlags, loadEvidence } from "./load-evidence.js";
import { type BoardFlags, loadModel, type Model, readModel } from "./load-model.js";
import { isTree, isTreeFolder } from "./load-tree.js";
import { followedLog, pacedRun, type Showing } from "./view-live.js";
import { growingFile, isPiped, peekAtPipe } from "./view-streams.js";

export interface InputFlags extends RunOptions, BoardFlags, EvidenceFlags {
  readonly follow?: boolean;
  readonly pace?: number;
  readonly out?: string;
}

const SIMULATION = [
  "kernel",
  "fwDevlink",
  "without",
  "seed",
  "fail",
  "disable",
  "pace",
  "blacklist",
  "late",
  "root",
  "initramfs",
  "deferredProbeTimeout",
] as const;

/** The flags that mean nothing for each kind of input. */
const NOT_FOR = {
  "a scenario or a device tree": ["dtb", "boot"],
  "an event log": [...SIMULATION, "modules", "config", "source", "overlay", "include", "dtb", "boot"],
  "a kernel log": [...SIMULATION, "follow"],
} as const;

function checkFlags(flags: InputFlags, kind: keyof typeof NOT_FOR, file?: string): void {
  const flag = NOT_FOR[kind].find((each) => flags[each] !== undefined);
  const spelling = flag?.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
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

async function readWhole(input: Input, flags: InputFlags): Promise<Showing> {
  const { name, head } = input;
  const kind = isTree(head) ? "tree" : kindOfText(decodeText(head));
  if (kind === "tree" || kind === "scenario") return simulated(readModel(input, flags), flags);
  if (kind === "event log") {
    checkFlags(flags, "an event log", name);
    const log = inFile(name, () => readLog(decodeChunks(input.chunks())));
    return { recording: recordingOf(name, log) };
  }
  return observed([input], flags);
}

/** The files are read once, for both the events that they prove and the diagnosis. */
function observed(files: readonly (string | Input)[], flags: InputFlags): Showing {
  const names = files.map((file) => (typeof file === "string" ? nameOf(file) : file.name));
  checkFlags(flags, "a kernel log", names[0]);
  const evidence = loadEvidence(files, { ...flags, everyProbe: true });
  const source = names.map((name) => basename(name)).join(", ");
  return { recording: observedRecording(source, importBoot(bootInputsOf(evidence)), diagnose(evidence)) };
}

/**
 * Opens whatever `paths` hold, telling their kind by content. Several are the files of one real boot. An event
 * log in a pipe is followed as it comes.
 */
export async function openShowing(paths: readonly string[], flags: InputFlags): Promise<Showing> {
  const [path] = paths;
  if (path === undefined || paths.length > 1) return observed(paths, flags);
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
  if (isTreeFolder(path)) return simulated(loadModel(path, flags), flags);
  const isFolder = existsSync(path) && statSync(path).isDirectory();
  return isFolder ? observed(paths, flags) : readWhole(openInput(path), flags);
}
