import type { Command } from "commander";
import { diagnose } from "../../boot/explain/diagnose.js";
import { report } from "../../boot/explain/report.js";
import { exitWith } from "../exit-status.js";
import { loadEvidence } from "../load-evidence.js";
import { print, printJson } from "../terminal.js";

interface Options {
  readonly dtb?: string;
  readonly modules?: string;
  readonly json?: boolean;
}

const EXAMPLE = `
Files are told apart by content, and - is standard input. The exit status is 1 when a device is stuck.

Examples:
  reprobe why dmesg.txt devices_deferred --dtb board.dtb
  ssh root@board dmesg | reprobe why -`;

export function register(program: Command): void {
  program
    .command("why")
    .description("name the root cause of each stuck device in a real boot")
    .argument("<file...>", "kernel logs, devices_deferred, or a bundle from `reprobe collect`")
    .option("--dtb <file>", "the board's tree: a DTB, a DTS or a copy of /proc/device-tree")
    .option("--modules <dir>", "the kernel's modules, to name the one to load")
    .option("--json", "print the diagnosis as one line of JSON")
    .addHelpText("after", EXAMPLE)
    .action((files: string[], options: Options) => {
      const diagnosis = diagnose(loadEvidence(files, options));
      if (options.json) printJson(diagnosis);
      else print(report(diagnosis));
      if (diagnosis.stuck.length > 0) exitWith("finding");
    });
}
