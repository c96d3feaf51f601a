import { InputError } from "../../../text/input-error.js";
import { writeCatalogue } from "../catalogue-format.js";
import { documentedCompatibles } from "./bindings.js";
import { readKbuild } from "./kbuild.js";
import { readKconfig } from "./kconfig.js";
import { linkDrivers } from "./link.js";
import { scanFile } from "./scan-file.js";
import { includedBy, scopes } from "./scope.js";
import { append, type SourceTree } from "./source-tree.js";
import type { Unit } from "./units.js";
import { usedOptions } from "./used-options.js";

/** The release that the top Makefile gives, such as `6.12.1`. */
function sourceVersion(tree: SourceTree): string {
  const makefile = tree.read("Makefile") ?? "";
  const parts = ["VERSION", "PATCHLEVEL", "SUBLEVEL"].map(
    (name) => new RegExp(`^${name}[ \\t]*=[ \\t]*(\\d+)`, "m").exec(makefile)?.[1],
  );
  if (parts[0] && parts[1]) return parts.filter(Boolean).join(".");
  throw new InputError("this is not the top of a Linux source tree: no Makefile here gives a VERSION");
}

/** Some drivers are spread over C files that include each other. */
function wholeText(tree: SourceTree, path: string): string | undefined {
  return tree.read(path)?.replace(/\n#include "[^"\n]+\.c"/g, (line) => {
    const [included = ""] = includedBy(path, line);
    return `\n${tree.read(included) ?? ""}`;
  });
}

/** Reads a source tree into the text of a catalogue. `onProgress` gets the files done, and their total. */
export function indexSource(tree: SourceTree, onProgress?: (done: number, total: number) => void): string {
  const version = sourceVersion(tree);
  const files = [...readKbuild(tree)].sort(([a], [b]) => (a < b ? -1 : 1));
  const scopeOf = scopes(tree);
  const units: Unit[] = [];
  for (const [done, [source, builds]] of files.entries()) {
    onProgress?.(done, files.length);
    const text = wholeText(tree, source);
    if (text === undefined) continue;
    const facts = scanFile(text, scopeOf(source, text, builds[0]?.module ?? ""));
    // A slice of a string keeps all of it alive: the copy lets the file's text go.
    units.push({ source, builds, ...JSON.parse(JSON.stringify(facts)) });
  }
  const documented = documentedCompatibles(tree);
  const entries = linkDrivers(units, documented);
  const softDependencies = new Map<string, string[]>();
  for (const unit of units) {
    for (const { module } of unit.builds) append(softDependencies, module, ...unit.softDependencies);
  }
  const options = usedOptions(entries, readKconfig(tree));
  return writeCatalogue({ version, entries, documented, softDependencies, options });
}
