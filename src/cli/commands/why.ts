import type { Command } from "commander";
import { diagnose } from "../../boot/explain/diagnose.js";
import { report } from "../../boot/explain/report.js";
import { InputError } from "../../text/input-error.js";
import { exitWith } from "../exit-status.js";
import { addEvidenceFlags, type EvidenceFlags, loadEvidence } from "../load-evidence.js";
import { print, printJson } from "../terminal.js";

interface Options extends EvidenceFlags {
  readonly baseline?: string;
  readonly all?: boolean;
  readonly json?: boolean;
}

const EXAMPLE = `
Files are told apart by content, and - is standard input. The exit status is 1 when a device is stuck; with
--baseline, when one is stuck that was not stuck there.

Examples:
  reprobe why dmesg.txt devices_deferred --dtb board.dtb --config .config
  reprobe why bad.log --baseline good.log
  ssh root@board dmesg | reprobe why -`;

export function register(program: Command): void {
  const command = program
    .command("why")
    .description("name the root cause of each stuck device in a real boot, and its fix")
    .argument("<file...>", "kernel logs, devices_deferred, or a bundle from `reprobe collect`");
  addEvidenceFlags(command)
    .option("--baseline <file>", "a log or bundle of a good boot, to tell what is new")
    .option("--all", "fold no long tree or list")
    .option("--json", "print the diagnosis as one line of JSON")
    .addHelpText("after", EXAMPLE)
    .action((files: string[], options: Options) => {
      const { baseline, json } = options;
      if (baseline === "-" && [...files, options.dtb].includes("-"))
        throw new InputError("the baseline and another input cannot both be standard input");
      const evidence = loadEvidence(files, options);
      const diagnosis = diagnose(evidence, baseline === undefined ? undefined : loadEvidence([baseline]));
      if (json) printJson(diagnosis);
      else print(report(diagnosis, options));
      if ((diagnosis.newlyStuck ?? diagnosis.stuck).length > 0) exitWith("finding");
    });
}
