import type { OptionDefinition } from "../option.js";
import { append, archOption, folderOf, joinPath, type SourceTree } from "./source-tree.js";

interface Entry {
  /** Empty for a menu, a choice or an `if`. */
  readonly name: string;
  readonly parent: Entry | undefined;
  readonly depends: string[];
  type?: "bool" | "tristate";
  /** The condition of its prompt, if it has one. */
  prompt?: string;
  /** A menu's `visible if`, which hides the prompts in it. */
  visible?: string;
  readonly defaults: string[];
  readonly selects: string[];
  readonly implies: string[];
}

/** Probes of the toolchain, such as `$(cc-option,…)`, are taken to succeed. */
const compact = (expression: string) => expression.replace(/\$\(.*\)/, "y").replace(/[\s"]/g, "");

/** `A if B` as `A?B`. */
const conditional = (text: string) =>
  text
    .split(/\sif\b/)
    .map(compact)
    .join("?");

function indentOf(line: string): number {
  let width = 0;
  for (const character of line) {
    if (character === "\t") width += 8 - (width % 8);
    else if (character === " ") width++;
    else break;
  }
  return width;
}

/** The lines of a Kconfig file as a keyword and the rest, without help texts and comments. */
function* statements(text: string): Generator<[string, string]> {
  /** Within a help text, its indent; 0 until its first line. */
  let help: number | undefined;
  for (const line of text.replace(/\\\r?\n/g, " ").split("\n")) {
    if (line.trim() === "") continue;
    if (help !== undefined) {
      const indent = indentOf(line);
      help ||= indent;
      if (indent > 0 && indent >= help) continue;
      help = undefined;
    }
    const [, keyword = "", rest = ""] = /^\s*([\w-]+)\s*((?:"(?:\\.|[^"\\])*"|[^#"])*)/.exec(line) ?? [];
    if (/^-*help-*$/.test(keyword)) help = 0;
    else yield [keyword, rest.trim()];
  }
}

function describe(entry: Entry, keyword: string, rest: string): void {
  const type = /^(?:def_)?(bool|tristate)$/.exec(keyword)?.[1];
  if (type === "bool" || type === "tristate") entry.type = type;
  if (keyword === "default" || keyword.startsWith("def_")) entry.defaults.push(conditional(rest));
  else if ((type || keyword === "prompt") && rest) {
    entry.prompt = compact(/["']\s*if\b([^"']*)$/.exec(rest)?.[1] ?? "y");
  } else if (keyword === "depends") entry.depends.push(compact(rest.replace(/^on\b/, "")));
  else if (keyword === "visible") entry.visible = compact(rest.replace(/^if\b/, ""));
  else if (keyword === "imply") entry.implies.push(conditional(rest));
  else if (keyword === "select") entry.selects.push(conditional(rest));
}

function dependencies(entry: Entry | undefined): string[] {
  return entry ? [...dependencies(entry.parent), ...entry.depends] : [];
}

function promptOf({ prompt, parent }: Entry): string | undefined {
  const conditions = prompt === undefined || prompt === "y" ? [] : [prompt];
  for (let menu = parent; menu; menu = menu.parent) if (menu.visible) conditions.push(menu.visible);
  return prompt && (conditions.length > 1 ? `(${conditions.join(")&&(")})` : (conditions[0] ?? "y"));
}

/** Every `bool` and `tristate` option of every architecture, by its name without `CONFIG_`. */
export function readKconfig(tree: SourceTree): Map<string, OptionDefinition[]> {
  const entries: Entry[] = [];
  const visited = new Set<string>();
  const arches = [...new Set(tree.makefiles().flatMap((path) => /^arch\/(\w+)\//.exec(path)?.[1] ?? []))];
  const entryIn = (parent: Entry | undefined, name = "", depends: string[] = []): Entry => ({
    name,
    parent,
    depends,
    defaults: [],
    selects: [],
    implies: [],
  });

  function source(from: string, path: string, block: Entry | undefined): void {
    const arch = archOption(path);
    // What several architectures take in is read once, free of the first one's conditions.
    if (arch === archOption(from)) read(path, block);
    else read(path, arch ? entryIn(block, "", [arch]) : undefined);
  }

  function read(path: string, outer: Entry | undefined): void {
    if (visited.has(path)) return;
    visited.add(path);
    let block = outer;
    let entry = entryIn(block);
    for (const [keyword, rest] of statements(tree.read(path) ?? "")) {
      if (keyword === "config" || keyword === "menuconfig") {
        entry = entryIn(block, rest);
        entries.push(entry);
      } else if (keyword === "comment") entry = entryIn(block);
      else if (keyword === "menu" || keyword === "choice") block = entry = entryIn(block);
      else if (keyword === "if") block = entry = entryIn(block, "", [compact(rest)]);
      else if (/^end(if|menu|choice)$/.test(keyword)) block = block?.parent;
      else if (/^o?r?source$/.test(keyword)) {
        const target = joinPath(keyword.includes("rs") ? folderOf(path) : "", rest.replaceAll('"', ""));
        // Android's trees put a variable that is usually empty before the path.
        const paths = arches.map((arch) => target.replace(/\$\(?SRCARCH\)?/, arch).replace(/^\$\(\w+\)/, ""));
        for (const each of new Set(paths.length > 0 ? paths : [target])) source(path, each, block);
      } else describe(entry, keyword, rest);
    }
  }

  read("Kconfig", undefined);
  const types = new Map(entries.flatMap(({ name, type }) => (type ? [[name, type]] : [])));
  const prompted = new Set(entries.flatMap(({ name, prompt }) => (prompt === "y" ? name : [])));
  const options = new Map<string, OptionDefinition[]>();
  for (const entry of entries) {
    const { name, defaults, implies } = entry;
    // Nobody can turn an implied option off again unless it has a prompt.
    const selects = [...entry.selects, ...implies.filter((each) => !prompted.has(each.replace(/\?.*/, "")))];
    const prompt = promptOf(entry);
    const type = types.get(name);
    const depends = [...new Set(dependencies(entry))];
    if (type) append(options, name, { type, prompt, depends, defaults, selects });
  }
  return options;
}
