import { pathToFileURL } from "node:url";
import { type Command, Option } from "commander";
import { InputError } from "../../text/input-error.js";
import { counted, styled } from "../../text/styled.js";
import { type Bundle, buildPage } from "../../viewer/page.js";
import { addEvidenceFlags } from "../load-evidence.js";
import { addModelFlags, seedFlag, wholeNumber } from "../model-flags.js";
import { openOutput } from "../output-file.js";
import { readPackageFile } from "../package-file.js";
import { openInBrowser } from "../server/open-in-browser.js";
import { serveViewer } from "../server/viewer.js";
import { print, printAside, warn } from "../terminal.js";
import { type InputFlags, openShowing } from "../view-input.js";
import type { Showing } from "../view-live.js";

interface ViewFlags extends InputFlags {
  readonly port?: number;
  readonly open?: boolean;
}

const EXAMPLES = `
Examples:
  reprobe view --open
  reprobe view board.dtb --fail pmic@34 --open
  reprobe view dmesg.txt --dtb board.dtb --out report.html
  reprobe view boot.jsonl --follow
  reprobe run board.dtb --log - | reprobe view -`;

/** The page for pasting into has the whole diagnosis in it, which one with a recording can do without. */
function readBundle(app: "viewer" | "paste"): Bundle {
  const read = (name: string) => readPackageFile(`dist/viewer/${name}`);
  return { script: read(`${app}.js`), style: read(`${app}.css`) };
}

async function openIfAsked(url: string, { open }: ViewFlags): Promise<void> {
  if (open && !(await openInBrowser(url))) warn("no browser could be started; name one in $BROWSER");
}

async function write(
  page: string,
  path: string,
  { recording }: Partial<Showing>,
  flags: ViewFlags,
): Promise<void> {
  const file = openOutput(path);
  file.write(page);
  file.close();
  if (path === "-") return;
  const content = recording ? ` with ${counted(recording.events.length, "event")}` : ", to paste a log into";
  print([["wrote ", styled("bold", path), content]]);
  await openIfAsked(pathToFileURL(path).href, flags);
}

async function serve(
  page: string,
  { updates, resume, abandon }: Partial<Showing>,
  flags: ViewFlags,
): Promise<void> {
  const { host } = await serveViewer({ page, port: flags.port, updates }).catch(async (error) => {
    await abandon?.();
    throw error;
  });
  const url = `http://${host}/`;
  print([url]);
  printAside([[styled("dim", "Open this address in a browser. Ctrl-C stops the viewer.")]]);
  await openIfAsked(url, flags);
  await resume?.();
}

const PAGE_FLAGS = ["out", "open", "port"];

async function view(paths: string[], flags: ViewFlags, command: Command): Promise<void> {
  if (flags.out === "-" && flags.open) throw new InputError("--open needs a file to open; give --out a name");
  const idle = command.options.find(
    (option) => option.attributeName() in flags && !PAGE_FLAGS.includes(option.name()),
  );
  if (paths.length === 0 && idle)
    throw new InputError(`${idle.long} needs a file to view; without one, drop your files on the page`);
  const showing: Partial<Showing> = paths.length > 0 ? await openShowing(paths, flags) : {};
  const { recording } = showing;
  for (const note of recording?.notes ?? []) warn(`${recording?.source}: ${note}`);
  const page = await buildPage(recording, readBundle(recording ? "viewer" : "paste"));
  await (flags.out === undefined ? serve(page, showing, flags) : write(page, flags.out, showing, flags));
}

export function register(program: Command): void {
  const command = program
    .command("view")
    .description("step through a boot in a browser, or diagnose a pasted log there")
    .argument(
      "[file...]",
      "a scenario, a device tree, an event log, or the files of a real boot; - is standard input",
    )
    .addOption(
      new Option("--out <file>", "write one self-contained page, and serve nothing").conflicts([
        "port",
        "follow",
        "pace",
      ]),
    )
    .option("--open", "open the page in a browser")
    .option("--port <number>", "serve on this loopback port; else on any free one", wholeNumber(0, 65_535))
    .option("--follow", "for an event log: go on reading as it grows")
    .option("--pace <ms>", "run it live, waiting this long at each change of state", wholeNumber(1, 60_000));
  addEvidenceFlags(addModelFlags(command)).addOption(seedFlag()).addHelpText("after", EXAMPLES).action(view);
}
