import { InputError } from "../../../text/input-error.js";
import { type CatalogueEntry, writeCatalogue } from "../catalogue-format.js";
import { callsIn } from "./calls.js";
import { readKbuild } from "./kbuild.js";
import { readKconfig } from "./kconfig.js";
import { linkDrivers, type Unit } from "./link.js";
import { includedBy, macroScopes } from "./macros.js";
import { isWorthScanning, scanFile } from "./scan-file.js";
import { append, type SourceTree } from "./source-tree.js";
import { usedOptions } from "./used-options.js";

/** The release that the top Makefile gives, such as `6.12.1`. */
export function sourceVersion(tree: Pick<SourceTree, "read">): string {
  const makefile = tree.read("Makefile") ?? "";
  const parts = ["VERSION", "PATCHLEVEL", "SUBLEVEL"].map(
    (name) => new RegExp(`^${name}[ \\t]*=[ \\t]*(\\d+)`, "m").exec(makefile)?.[1],
  );
  if (parts[0] && parts[1]) return parts.filter(Boolean).join(".");
  throw new InputError("this is not the top of a Linux source tree: no Makefile here gives a VERSION");
}

/** Some drivers are spread over C files that include each other. */
function wholeText(tree: SourceTree, path: string): string | undefined {
  return tree.read(path)?.replace(/^#include "[^"\n]+\.c"/gm, (line) => {
    const [included = ""] = includedBy(path, line);
    return tree.read(included) ?? "";
  });
}

/** Reads a source tree into the text of a catalogue. `onProgress` gets the files done, and their total. */
export function indexSource(tree: SourceTree, onProgress?: (done: number, total: number) => void): string {
  const version = sourceVersion(tree);
  const files = [...readKbuild(tree)].sort(([a], [b]) => (a < b ? -1 : 1));
  const scopeOf = macroScopes(tree);
  const units: Unit[] = [];
  for (const [done, [source, builds]] of files.entries()) {
    onProgress?.(done, files.length);
    const text = wholeText(tree, source);
    if (text === undefined) continue;
    const inFile = scopeOf(source, text);
    const modname = { parameters: undefined, body: `"${builds[0]?.module}"` };
    const lookUp = (name: string) => (name === "KBUILD_MODNAME" ? modname : inFile(name));
    const found = { calls: callsIn(text), facts: isWorthScanning(text) ? scanFile(text, lookUp) : undefined };
    // A slice of a string keeps all of it alive: the copy lets the file's text go.
    units.push({ source, builds, ...structuredClone(found) });
  }
  const entries: CatalogueEntry[] = linkDrivers(units);
  const softDependencies = new Map<string, string[]>();
  for (const { builds, facts } of units) {
    for (const { module } of builds) append(softDependencies, module, ...(facts?.softDependencies ?? []));
  }
  return writeCatalogue({
    version,
    entries,
    softDependencies,
    options: usedOptions(entries, readKconfig(tree)),
  });
}
