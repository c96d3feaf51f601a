import { type Command, Option } from "commander";
import { type Board, deriveBoard } from "../../linux/board/board.js";
import { graphDot, graphMermaid } from "../../linux/board/graph-diagram.js";
import { graphJson } from "../../linux/board/graph-json.js";
import { graphText } from "../../linux/board/graph-text.js";
import { inFile } from "../../text/input-error.js";
import type { Line } from "../../text/styled.js";
import { addTreeFlags, loadTree, type TreeFlags, withOverlays } from "../load-tree.js";
import { print } from "../terminal.js";

const FORMATS = {
  text: graphText,
  json: (board) => [JSON.stringify(graphJson(board))],
  dot: graphDot,
  mermaid: graphMermaid,
} satisfies Record<string, (board: Board, source: string) => Line[]>;

interface GraphOptions extends TreeFlags {
  readonly format: keyof typeof FORMATS;
  readonly json?: boolean;
}

const EXAMPLES = `
Examples:
  reprobe graph board.dtb
  reprobe graph linux/arch/arm/boot/dts/board.dts --overlay hat.dtbo
  reprobe graph /proc/device-tree --format dot | dot -Tsvg > board.svg`;

function graph(paths: readonly string[], options: GraphOptions): void {
  const format = options.json ? "json" : options.format;
  for (const [index, path] of paths.entries()) {
    const board = inFile(path, () => deriveBoard(withOverlays(loadTree(path, options), options)));
    if (index > 0 && format !== "json") print([""]);
    print(FORMATS[format](board, path));
  }
}

export function register(program: Command): void {
  const command = program
    .command("graph")
    .description("list a board's devices and their suppliers")
    .argument("<tree...>", "a DTB, a DTS or a copy of /proc/device-tree; - is standard input")
    .addOption(
      new Option("--format <format>", "how to print it").choices(Object.keys(FORMATS)).default("text"),
    )
    .addOption(new Option("--json", "print one line of JSON for each tree").conflicts("format"));
  addTreeFlags(command).addHelpText("after", EXAMPLES).action(graph);
}
