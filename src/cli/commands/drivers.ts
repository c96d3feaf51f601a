import type { Command } from "commander";
import { matchReport, matchText } from "../../linux/drivers/match-report.js";
import { exitWith } from "../exit-status.js";
import { addKernelFlags, type KernelFlags, loadKernel } from "../load-catalogue.js";
import { print, printJson } from "../terminal.js";

interface DriversOptions extends KernelFlags {
  readonly match: readonly string[];
  readonly json?: boolean;
}

const EXAMPLES = `
Examples:
  reprobe drivers --match fsl,imx8mp-usb-phy INT3472
  reprobe drivers --match cdns,i2c-r1p14 --config /proc/config.gz`;

function drivers(options: DriversOptions): void {
  const report = matchReport(loadKernel(options), options.match);
  if (options.json) printJson(report);
  else print(matchText(report));
  if (report.unmatched.length > 0) exitWith("finding");
}

export function register(program: Command): void {
  const command = program
    .command("drivers")
    .description("name the driver, the module and the options for a device")
    .requiredOption("--match <id...>", "look up compatibles, ACPI ids or modaliases");
  addKernelFlags(command)
    .option("--json", "print one line of JSON")
    .addHelpText("after", EXAMPLES)
    .action(drivers);
}
