#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import { InputError } from "../text/input-error.js";
import { styled } from "../text/styled.js";
import { exitWith } from "./exit-status.js";
import { guardFlags } from "./flag-guards.js";
import { readPackageFile } from "./package-file.js";
import { print, printAside } from "./terminal.js";

interface CommandModule {
  register(program: Command): void;
}

/** A module is loaded only for the command that was asked for, which keeps start-up short. */
const COMMANDS: Record<string, () => Promise<CommandModule>> = {
  why: () => import("./commands/why.js"),
  collect: () => import("./commands/collect.js"),
  import: () => import("./commands/import.js"),
  graph: () => import("./commands/graph.js"),
  drivers: () => import("./commands/drivers.js"),
  run: () => import("./commands/run.js"),
  replay: () => import("./commands/replay.js"),
  check: () => import("./commands/check.js"),
  view: () => import("./commands/view.js"),
};

async function main(args: string[]): Promise<void> {
  const linesOf = (text: string) => text.replace(/\n$/, "").split("\n");
  const program = new Command("reprobe")
    .description("Linux's deferred driver probing: diagnose it, simulate it, check it.")
    .option("-V, --version", "output the version number")
    .on("option:version", () => {
      print([JSON.parse(readPackageFile("package.json")).version]);
      throw new CommanderError(0, "commander.version", "");
    })
    .configureOutput({
      writeOut: (text) => print(linesOf(text)),
      writeErr: (text) => printAside(linesOf(text)),
    })
    .showHelpAfterError("Add --help for the options and an example.")
    .exitOverride();
  const all = Object.entries(COMMANDS);
  const asked = all.filter(([name]) => name === args[0]);
  for (const [, load] of asked.length > 0 ? asked : all) (await load()).register(program);
  for (const command of program.commands) guardFlags(command);
  await program.parseAsync(args, { from: "user" });
}

function fail(error: unknown): void {
  if (error instanceof CommanderError) {
    if (error.exitCode !== 0) exitWith("bad-input");
    return;
  }
  const isOurs = !(error instanceof InputError);
  if (isOurs && process.env.REPROBE_DEBUG) throw error;
  const message = error instanceof Error ? error.message : String(error);
  const [first, ...rest] = message.split("\n");
  const hint = isOurs ? ["This is a fault in reprobe. REPROBE_DEBUG=1 shows where."] : [];
  printAside([[styled("red", "error"), `: ${first}`], ...rest, ...hint]);
  exitWith("bad-input");
}

main(process.argv.slice(2)).catch(fail);
