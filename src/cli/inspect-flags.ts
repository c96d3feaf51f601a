import { type Command, Option } from "commander";
import { DEFAULT_PACE_MS, MAX_PACE_MS } from "../model/inspect/pace.js";
import type { Inspection, InspectionOptions } from "./inspection.js";
import { wholeNumber } from "./model-flags.js";

export interface InspectFlags extends InspectionOptions {
  readonly inspect?: boolean;
}

/** The flags of the commands that can be watched. Each of the others implies `--inspect`. */
export function addInspectFlags(command: Command): Command {
  const details = [
    new Option("--pace <ms>", `pause whenever a device changes state; else ${DEFAULT_PACE_MS}`).argParser(
      wholeNumber(0, MAX_PACE_MS),
    ),
    new Option("--port <number>", "the port to serve on; else any free one").argParser(
      wholeNumber(0, 65_535),
    ),
    new Option("--open", "open the start page in a browser"),
    new Option("--no-wait", "start before an inspector has connected"),
    new Option("--exit", "stop serving at the end, rather than at Ctrl-C"),
  ];
  const inspect = new Option("--inspect", "stream every actor to an XState inspector on this machine");
  for (const option of [inspect, ...details.map((detail) => detail.implies({ inspect: true }))])
    command.addOption(option.helpGroup("Inspector:"));
  return command;
}

/** Does a command's work, under an inspector if the flags ask for one. Only then is its code loaded. */
export async function withInspection(
  flags: InspectFlags,
  work: (inspection?: Inspection) => Promise<void>,
): Promise<void> {
  return flags.inspect ? (await import("./inspection.js")).inspectDuring(flags, work) : work();
}
