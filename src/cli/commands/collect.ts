import type { Command } from "commander";
import { COLLECT_SCRIPT } from "../../linux/bundle/script.js";
import { print } from "../terminal.js";

const EXAMPLE = `
The script needs only a POSIX shell, such as BusyBox's, and changes nothing on the board.

Example:
  reprobe collect | ssh root@board sh > board.txt
  reprobe why board.txt`;

export function register(program: Command): void {
  program
    .command("collect")
    .description("print a shell script that gathers everything `why` needs on the board")
    .addHelpText("after", EXAMPLE)
    .action(() => print(COLLECT_SCRIPT.trimEnd().split("\n")));
}
