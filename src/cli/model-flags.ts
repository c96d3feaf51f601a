import { type Command, InvalidArgumentError, Option } from "commander";
import { FW_DEVLINK_MODES, KERNEL_VERSIONS } from "../../machines/profiles.js";
import { addTreeFlags, repeatable } from "./load-tree.js";

/** Reads a flag's value as a whole number in a range. */
export const wholeNumber =
  (least: number, most = Number.MAX_SAFE_INTEGER) =>
  (text: string): number => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    const range = most === Number.MAX_SAFE_INTEGER ? `of at least ${least}` : `from ${least} to ${most}`;
    throw new InvalidArgumentError(`Expected a whole number ${range}.`);
  };

/** The flags of every command that runs a scenario or a board. */
export function addModelFlags(command: Command): Command {
  return addTreeFlags(command)
    .addOption(
      new Option("--kernel <version>", "the profile; else the scenario's, or 6.12").choices(KERNEL_VERSIONS),
    )
    .addOption(
      new Option("--fw-devlink <mode>", "the fw_devlink= parameter; else on").choices(FW_DEVLINK_MODES),
    )
    .addOption(
      new Option("--without <safeguard>", "take a safeguard out of the kernel").choices(["trigger-count"]),
    )
    .option("--fail <node>", "for a tree: this node's probe fails (repeatable)", repeatable)
    .option("--disable <node>", "for a tree: this node is disabled (repeatable)", repeatable)
    .option("--modules <dir>", "for a tree: load the drivers that are modules there after late-init");
}

export const seedFlag = (): Option =>
  new Option("--seed <number>", "interrupt threads at random, always in the same way").argParser(
    wholeNumber(0, 2 ** 32 - 1),
  );
