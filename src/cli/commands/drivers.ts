import { type Command, Option } from "commander";
import { boardOfKernel } from "../../boot/simulate/board-of-kernel.js";
import { type DriversQuery, driversReport } from "../../boot/simulate/drivers-report.js";
import { DRIVER_FORMATS, driversText } from "../../boot/simulate/drivers-text.js";
import { fitDrivers } from "../../boot/simulate/fitted-board.js";
import { missingText } from "../../boot/simulate/missing-drivers.js";
import type { Kernel } from "../../linux/drivers/kernel.js";
import { matchReport, matchText } from "../../linux/drivers/match-report.js";
import { InputError, inFile } from "../../text/input-error.js";
import { exitWith } from "../exit-status.js";
import { nameOf } from "../input-file.js";
import { addKernelFlags, type KernelFlags, loadKernel } from "../load-catalogue.js";
import { addTreeFlags, loadTree, repeatable, type TreeFlags, withOverlays } from "../load-tree.js";
import { blacklistFlag } from "../module-flags.js";
import { print, printAside, printJson, warn } from "../terminal.js";

interface DriversFlags extends KernelFlags, TreeFlags, DriversQuery {
  readonly match?: readonly string[];
  readonly blacklist?: readonly string[];
  readonly format?: keyof typeof DRIVER_FORMATS;
  readonly json?: boolean;
}

const EXAMPLES = `
Examples:
  reprobe drivers board.dtb --config .config
  reprobe drivers board.dtb --config .config --for mmc0 --format dracut
  reprobe drivers board.dtb --config .config --for mmc0 --format fragment --built-in
  reprobe drivers --match fsl,imx8mp-usb-phy INT3472
  reprobe drivers --match cdns,i2c-r1p14 --config /proc/config.gz`;

function ofIds(ids: readonly string[], kernel: Kernel, { json }: DriversFlags): void {
  const report = matchReport(kernel, ids);
  if (json) printJson(report);
  else print(matchText(report));
  if (report.unmatched.length > 0) exitWith("finding");
}

function ofBoard(path: string, kernel: Kernel, flags: DriversFlags): void {
  const [name, tree] = [nameOf(path), loadTree(path, flags)];
  const report = inFile(name, () =>
    driversReport(fitDrivers(boardOfKernel(withOverlays(tree, flags), kernel), kernel), flags),
  );
  const { format } = flags;
  // All that `--for` lists is wanted, so there any missing driver is a finding.
  const costly = report.missing.filter(({ strands }) => flags.for || strands.length > 0);
  if (costly.length > 0) exitWith("finding");
  if (flags.json) return printJson(report);
  if (!format) return print(driversText(name, report));
  print(DRIVER_FORMATS[format](report));
  printAside(report.notes.map((note) => `Note: ${note}`));
  if (format === "fragment") for (const option of report.unmet) warn(`no setting turns ${option} on here`);
  const left = costly.filter(({ reason }) => format !== "fragment" || reason !== "not-built");
  if (left.length > 0) warn("this is not enough:");
  printAside(missingText(left));
}

function drivers(paths: readonly string[], flags: DriversFlags): void {
  const { match, builtIn, format, json } = flags;
  if ((match === undefined) === (paths.length === 0))
    throw new InputError("give either a device tree, or --match and what to look up");
  if (builtIn && format !== "fragment" && !json)
    throw new InputError("--built-in shapes the fragment; add --format fragment");
  if (format && paths.length > 1) throw new InputError("--format writes one file, so give one tree");
  const kernel = loadKernel(flags, { blacklist: flags.blacklist });
  if (match) ofIds(match, kernel, flags);
  for (const [index, path] of paths.entries()) {
    if (index > 0 && !json) print([""]);
    ofBoard(path, kernel, flags);
  }
}

export function register(program: Command): void {
  const command = program
    .command("drivers")
    .description("name the driver, the module and the options for each device")
    .argument("[tree...]", "a DTB, a DTS or a copy of /proc/device-tree; - is standard input")
    .addOption(
      new Option("--match <id...>", "look up compatibles, ACPI ids or modaliases instead").conflicts([
        "for",
        "format",
        "builtIn",
        "overlay",
      ]),
    )
    .option("--for <node>", "only this device, and all that it waits for (repeatable)", repeatable)
    .addOption(
      new Option("--format <format>", "print a config fragment, or an initramfs's modules")
        .choices(Object.keys(DRIVER_FORMATS))
        .conflicts("json"),
    )
    .option("--built-in", "the fragment builds everything in, what is a module now included");
  addTreeFlags(addKernelFlags(command).addOption(blacklistFlag()))
    .option("--json", "print one line of JSON for each input")
    .addHelpText("after", EXAMPLES)
    .action(drivers);
}
