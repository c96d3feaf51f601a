import { type Command, Option } from "commander";
import { type Board, deriveBoard } from "../../linux/board/board.js";
import { graphDot, graphMermaid } from "../../linux/board/graph-diagram.js";
import { graphJson } from "../../linux/board/graph-json.js";
import { graphText } from "../../linux/board/graph-text.js";
import { inFile } from "../../text/input-error.js";
import type { Line } from "../../text/styled.js";
import { loadTree } from "../load-tree.js";
import { print } from "../terminal.js";

const FORMATS = {
  text: graphText,
  json: (board) => [JSON.stringify(graphJson(board))],
  dot: graphDot,
  mermaid: graphMermaid,
} satisfies Record<string, (board: Board, source: string) => Line[]>;

interface GraphOptions {
  readonly format: keyof typeof FORMATS;
  readonly json?: boolean;
}

const EXAMPLES = `
Examples:
  reprobe graph board.dtb
  reprobe graph /proc/device-tree --format dot | dot -Tsvg > board.svg`;

function graph(paths: readonly string[], options: GraphOptions): void {
  const format = options.json ? "json" : options.format;
  for (const [index, path] of paths.entries()) {
    const board = inFile(path, () => deriveBoard(loadTree(path)));
    if (index > 0 && format !== "json") print([""]);
    print(FORMATS[format](board, path));
  }
}

export function register(program: Command): void {
  program
    .command("graph")
    .description("list a board's devices and their suppliers")
    .argument("<tree...>", "a DTB, a DTS or a copy of /proc/device-tree; - is standard input")
    .addOption(
      new Option("--format <format>", "how to print it").choices(Object.keys(FORMATS)).default("text"),
    )
    .addOption(new Option("--json", "print one line of JSON for each tree").conflicts("format"))
    .addHelpText("after", EXAMPLES)
    .action(graph);
}
