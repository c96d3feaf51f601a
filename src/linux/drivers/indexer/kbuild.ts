import type { Build } from "../driver.js";
import { readMakefile, type Variables, type Word } from "./makefile.js";
import { append, archOption, folderOf, joinPath, type SourceTree } from "./source-tree.js";

/** The lists from which Kbuild takes objects and folders. All but the first two are relative to the top. */
const LOCAL_LISTS = ["obj-y", "lib-y"];
const TOP_LISTS = ["core-y", "drivers-y", "libs-y"];

interface Descent {
  readonly from: string;
  readonly options: readonly string[];
}

function* descents(folder: string, variables: Variables): Generator<[string, Word]> {
  const words = (lists: string[]) => lists.flatMap((list) => variables.get(list) ?? []);
  const isFolder = ({ text }: Word) => text.endsWith("/");
  for (const word of words(LOCAL_LISTS).filter(isFolder)) yield [joinPath(folder, word.text), word];
  if (!/^(arch\/\w+)?$/.test(folder)) return;
  for (const word of words(TOP_LISTS).filter(isFolder)) yield [joinPath(word.text), word];
  for (const word of words(["machine-y"])) yield [`${folder}/mach-${word.text}`, word];
  for (const word of words(["plat-y"])) yield [`${folder}/plat-${word.text}`, word];
}

/** The objects of a composite one, or the object itself. */
function partsOf(object: Word, variables: Variables, within: readonly string[] = []): Word[] {
  const parts = within.includes(object.text) ? undefined : variables.get(`${object.text.slice(0, -2)}-y`);
  if (!parts) return [object];
  return parts
    .filter(({ text }) => text.endsWith(".o"))
    .flatMap(({ text, options }) =>
      partsOf({ text, options: [...object.options, ...options] }, variables, [...within, object.text]),
    );
}

/** Every C file that Kbuild can compile, with each way in which it does. Options are without `CONFIG_`. */
export function readKbuild(tree: SourceTree): Map<string, Build[]> {
  const makefiles = tree.makefiles().map((path) => [folderOf(path), readMakefile(tree, path)] as const);
  const entrances = new Map<string, Descent[]>();
  for (const [from, variables] of makefiles) {
    for (const [folder, { options }] of descents(from, variables)) {
      if (folder !== from) append(entrances, folder, { from, options });
    }
  }

  const known = new Map<string, readonly string[]>([["", []]]);
  /** A folder with several ways in needs only what they all do; each leaf has an option of its own. */
  function optionsOf(folder: string): readonly string[] {
    const seen = known.get(folder);
    if (seen) return seen;
    known.set(folder, []);
    const ways = entrances.get(folder) ?? [{ from: folderOf(folder), options: [] }];
    const [first = [], ...others] = ways.map(({ from, options }) => [...optionsOf(from), ...options]);
    const arch = archOption(folder);
    const shared = first.filter((option) => others.every((way) => way.includes(option)));
    known.set(folder, arch ? [arch, ...shared] : shared);
    return optionsOf(folder);
  }

  const builds = new Map<string, Build[]>();
  for (const [folder, variables] of makefiles) {
    const objects = LOCAL_LISTS.flatMap((list) => variables.get(list) ?? []);
    for (const object of objects.filter(({ text }) => text.endsWith(".o"))) {
      const module = object.text.slice(object.text.lastIndexOf("/") + 1, -2).replaceAll("-", "_");
      for (const part of partsOf(object, variables)) {
        append(builds, `${joinPath(folder, part.text).slice(0, -2)}.c`, {
          module,
          options: [...new Set([...optionsOf(folder), ...part.options])],
          decidedBy: object.decidedBy ?? "y",
        });
      }
    }
  }
  return builds;
}
