import type { Build } from "../driver.js";
import { readMakefile, type Variables, type Word } from "./makefile.js";
import { append, archOption, folderOf, joinPath, type SourceTree } from "./source-tree.js";

/** The lists from which Kbuild takes objects and folders. The second kind is relative to the top. */
const LOCAL_LISTS = ["obj-y", "lib-y"];
const TOP_LISTS = ["core-y", "drivers-y", "libs-y"];

const MAX_WAYS = 8;

type Options = readonly string[];

const shared = ([first = [], ...others]: readonly Options[]) =>
  first.filter((option) => others.every((way) => way.includes(option)));

interface Descent {
  readonly from: string;
  readonly options: Options;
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
  const paths = new Set(tree.makefiles());
  const makefiles: [string, Variables][] = [];
  const entrances = new Map<string, Descent[]>();
  for (const path of paths) {
    const [from, variables] = [folderOf(path), readMakefile(tree, path)];
    makefiles.push([from, variables]);
    for (const [folder, { options }] of descents(from, variables)) {
      if (folder === from || folder === "samples") continue;
      append(entrances, folder, { from, options });
      // Vendors link folders into the tree, which a listing does not follow.
      const own = [`${folder}/Kbuild`, `${folder}/Makefile`];
      if (!own.some((each) => paths.has(each))) for (const each of own) paths.add(each);
    }
  }

  const known = new Map<string, Options[]>([["", [[]]]]);
  /** The options of each way from the top to a folder. */
  function waysTo(folder: string): Options[] {
    if (!known.has(folder)) {
      known.set(folder, []);
      const arch = archOption(folder) ?? [];
      const ways = (entrances.get(folder) ?? [{ from: folderOf(folder), options: [] }]).flatMap(
        ({ from, options }) => waysTo(from).map((way) => [arch, way, options].flat()),
      );
      known.set(folder, ways.length > MAX_WAYS || ways.length === 0 ? [shared(ways)] : ways);
    }
    return known.get(folder) ?? [];
  }

  const builds = new Map<string, Build[]>();
  for (const [folder, variables] of makefiles) {
    const listed = LOCAL_LISTS.flatMap((list) => variables.get(list) ?? []);
    // `obj-m` beside an option is for when a dependency is a module, and tells nothing more.
    const isRepeat = (word: Word) =>
      word.decidedBy === "m" && listed.some(({ text, decidedBy }) => text === word.text && decidedBy !== "m");
    for (const object of listed.filter((word) => word.text.endsWith(".o") && !isRepeat(word))) {
      const module = object.text.slice(object.text.lastIndexOf("/") + 1, -2).replaceAll("-", "_");
      // Kconfig lets an object's own option be on only if one of the ways to its folder is open.
      const ways = object.options.length > 0 ? [shared(waysTo(folder))] : waysTo(folder);
      for (const part of partsOf(object, variables)) {
        append(
          builds,
          `${joinPath(folder, part.text).slice(0, -2)}.c`,
          ...ways.map((way) => ({
            module,
            options: [...new Set([...way, ...part.options])],
            decidedBy: object.decidedBy ?? "y",
          })),
        );
      }
    }
  }
  return builds;
}
