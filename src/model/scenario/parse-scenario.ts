import { isMap, isNode, isScalar, LineCounter, parseDocument } from "yaml";
import { InputError } from "../../text/input-error.js";
import { notUnicode, UNDECODED } from "../../text/text.js";
import { checkScenario } from "./check-scenario.js";
import { Mistake, type Path } from "./mistake.js";
import type { Scenario } from "./schema.js";

/** YAML is read a hundred times slower than JSON, so large scenarios have to be JSON. */
const MAX_YAML_CHARACTERS = 4 << 20;

function readYaml(text: string) {
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, prettyErrors: false, logLevel: "silent" });
  return { document, lineAt: (offset: number) => lineCounter.linePos(offset).line };
}

function readData(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    if (text.length > MAX_YAML_CHARACTERS) {
      throw new InputError(`not valid JSON (${(error as Error).message}), and too large to be read as YAML`);
    }
  }
  const { document, lineAt } = readYaml(text);
  const [error] = document.errors;
  if (error) {
    const language = text.trimStart().startsWith("{") ? "JSON" : "YAML";
    const cause =
      error.code === "RESOURCE_EXHAUSTION" ? "it is nested too deeply" : error.message.split("\n")[0];
    throw new InputError(`not a scenario in valid ${language}: ${cause?.slice(0, 200)}`, {
      place: `line ${lineAt(error.pos[0])}`,
    });
  }
  try {
    return document.toJS();
  } catch (error) {
    throw new InputError(`not a scenario in valid YAML: ${(error as Error).message}`);
  }
}

/** The line of the deepest part of `path` that the text has. JSON is YAML too. */
function lineOf(text: string, path: Path): number | undefined {
  if (text.length > MAX_YAML_CHARACTERS / 8) return undefined;
  const { document, lineAt } = readYaml(text);
  for (let length = path.length; length > 0; length--) {
    const parent = document.getIn(path.slice(0, length - 1), true);
    const last = path[length - 1];
    const node = isMap(parent)
      ? parent.items.find(({ key }) => isScalar(key) && key.value === last)?.key
      : document.getIn(path.slice(0, length), true);
    if (isNode(node) && node.range) return lineAt(node.range[0]);
  }
  return undefined;
}

/**
 * Reads a scenario in YAML or in JSON, where whole lines may be comments. A mistake is an `InputError` that
 * gives its line and field.
 */
export function parseScenario(source: string): Scenario {
  const text = source.replace(/^\ufeff/, "").replace(/^[ \t]*\/\/.*/gm, "");
  const data = readData(text);
  if (typeof data !== "object" || data === null || Array.isArray(data)) {
    const found = text.trim() === "" ? "the file is empty" : "this is not a scenario";
    throw new InputError(`${found}; expected JSON or YAML with "devices" and "drivers"`);
  }
  const undecoded = text.split("\n").findIndex((line) => line.split("#")[0]?.includes(UNDECODED));
  if (undecoded >= 0) throw notUnicode(undecoded + 1);
  // Without quotes, 6.12 is a number.
  if ("kernel" in data && typeof data.kernel === "number") data.kernel = String(data.kernel);
  try {
    return checkScenario(data);
  } catch (error) {
    if (!(error instanceof Mistake)) throw error;
    const line = lineOf(text, error.path);
    throw new InputError(error.reason, { place: line ? `line ${line}, ${error.place}` : error.place });
  }
}
