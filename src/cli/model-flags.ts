import { type Command, InvalidArgumentError, Option } from "commander";
import { FW_DEVLINK_MODES, KERNEL_VERSIONS } from "../../machines/profiles.js";
import { addKernelFlags } from "./load-catalogue.js";
import { addTreeFlags, repeatable } from "./load-tree.js";
import { blacklistFlag, moduleNames } from "./module-flags.js";

/** Reads a flag's value as a whole number in a range. */
export const wholeNumber =
  (least: number, most = Number.MAX_SAFE_INTEGER) =>
  (text: string): number => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    const range = most === Number.MAX_SAFE_INTEGER ? `of at least ${least}` : `from ${least} to ${most}`;
    throw new InvalidArgumentError(`Expected a whole number ${range}.`);
  };

const MOST_SECONDS = 1_000_000;

function secondsOrOff(text: string): number | "off" {
  if (text === "off") return text;
  if (/^\d+$/.test(text) && Number(text) <= MOST_SECONDS) return Number(text);
  throw new InvalidArgumentError(`Expected whole seconds up to ${MOST_SECONDS}, or "off".`);
}

function lateModule(text: string, earlier: [string, number][] = []): [string, number][] {
  const [, name, seconds] = /^(.+)=(\d+(?:\.\d+)?)s?$/.exec(text) ?? [];
  if (name !== undefined && Number(seconds) <= MOST_SECONDS) return [...earlier, [name, Number(seconds)]];
  throw new InvalidArgumentError(
    `Expected a module or node and up to ${MOST_SECONDS} seconds, as in pwm_bl=30.`,
  );
}

/** The flags of every command that runs a scenario or a board. */
export function addModelFlags(command: Command): Command {
  return addKernelFlags(addTreeFlags(command))
    .addOption(
      new Option("--kernel <version>", "the profile; else the scenario's, or 6.12").choices(KERNEL_VERSIONS),
    )
    .addOption(
      new Option("--fw-devlink <mode>", "the fw_devlink= parameter; else on").choices(FW_DEVLINK_MODES),
    )
    .option(
      "--deferred-probe-timeout <seconds|off>",
      "the deferred_probe_timeout= parameter; else the scenario's, or 10",
      secondsOrOff,
    )
    .addOption(
      new Option("--without <safeguard>", "take a safeguard out of the kernel").choices(["trigger-count"]),
    )
    .option("--fail <node>", "for a tree: this node's probe fails (repeatable)", repeatable)
    .option("--disable <node>", "for a tree: this node is disabled (repeatable)", repeatable)
    .addOption(blacklistFlag())
    .option(
      "--late <module=seconds>",
      "for a tree: this module, or node's driver, loads late (repeatable)",
      lateModule,
    )
    .option("--root <node>", "for a tree: modules load only once this device is bound")
    .option("--initramfs <module>", "with --root: this module loads before that (repeatable)", moduleNames);
}

export const seedFlag = (): Option =>
  new Option("--seed <number>", "interrupt threads at random, always in the same way").argParser(
    wholeNumber(0, 2 ** 32 - 1),
  );
