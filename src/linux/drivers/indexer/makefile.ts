import { append, folderOf, joinPath, type SourceTree } from "./source-tree.js";

/** A word of a variable's value, and the options (without `CONFIG_`) under which it is there. */
export interface Word {
  readonly text: string;
  readonly options: readonly string[];
  /** The option in the variable's name, as in `obj-$(CONFIG_X)`, or `m` for `obj-m`. */
  readonly decidedBy?: string | undefined;
}

/** Variables by name. `x-y`, `x-m`, `x-objs` and `x-$(CONFIG_X)` are all under `x-y`. */
export type Variables = Map<string, Word[]>;

const MAX_INCLUDE_DEPTH = 8;
const MAX_WORDS = 20_000;

const optionsIn = (text: string) => [...text.matchAll(/\$[({]CONFIG_(\w+)/g)].map(([, name = ""]) => name);

/** The options that are on in each branch of a conditional, as far as that is certain. */
function branches(keyword: string, test: string): [string[], string[]] {
  if (keyword.endsWith("def")) {
    const options = /^CONFIG_(\w+)/.exec(test)?.slice(1) ?? [];
    return keyword === "ifdef" ? [options, []] : [[], options];
  }
  const options = optionsIn(test);
  if (options.length !== 1) return [[], []];
  const equalMeansOn = /[(,"]\s*[ym]\s*[),"]\s*$|^\(\s*[ym]\s*,/.test(test);
  return equalMeansOn === (keyword === "ifeq") ? [options, []] : [[], options];
}

/** Splits at the separators that are outside all brackets. */
function splitOutside(text: string, separators: string): string[] {
  const parts: string[] = [];
  let [depth, start] = [0, 0];
  for (let at = 0; at < text.length; at++) {
    const character = text.charAt(at);
    if (character === "(" || character === "{") depth++;
    else if (character === ")" || character === "}") depth--;
    else if (depth === 0 && separators.includes(character)) {
      parts.push(text.slice(start, at));
      start = at + 1;
    }
  }
  return [...parts, text.slice(start)];
}

const listName = (name: string) => name.replace(/-(objs|m|\$[({].*CONFIG_.*)$/, "-y");

function reference(inner: string, variables: Variables): Word[] {
  const [, call, rest = ""] = /^([\w-]+)\s+(.*)$/.exec(inner) ?? [];
  if (!call) return variables.get(listName(inner)) ?? [];
  const args = splitOutside(rest, ",");
  const [first = "", second = ""] = args;
  const last = expand(args.at(-1) ?? "", variables);
  const affix = expand(first, variables)[0]?.text ?? "";
  const changed = (change: (text: string) => string) =>
    last.map((word) => ({ ...word, text: change(word.text) }));
  if (call === "addprefix") return changed((text) => affix + text);
  if (call === "addsuffix") return changed((text) => text + affix);
  if (call === "if") return under(optionsIn(first), expand(second, variables));
  return call === "sort" || call === "strip" ? last : [];
}

const under = (options: readonly string[], words: readonly Word[]): Word[] =>
  words.map((word) => ({ ...word, options: [...options, ...word.options] }));

function expand(value: string, variables: Variables): Word[] {
  return splitOutside(value, " \t").flatMap((text) => {
    if (!text.includes("$")) return text ? [{ text, options: [] }] : [];
    const [, before = "", inner, after = ""] =
      /^([^$]*)\$[({]([^(){}]*)[)}](.*)$/.exec(text) ?? /^([^$]*)\$[({](.*)[)}]()$/.exec(text) ?? [];
    if (inner === undefined) return [];
    const tail = after.includes("$") ? (expand(after, variables)[0]?.text ?? "") : after;
    return reference(inner, variables).map((word) => ({ ...word, text: before + word.text + tail }));
  });
}

/** Reads the assignments of a Kbuild file for all configurations at once. Rules and most functions are skipped. */
export function readMakefile(tree: SourceTree, path: string): Variables {
  const plain = (text: string) => [{ text, options: [] }];
  const folder = plain(`/${folderOf(path)}`);
  const variables: Variables = new Map([
    ["src", folder],
    ["obj", folder],
    ["srctree", plain("/")],
  ]);
  const open: { now: string[]; otherwise: string[] }[] = [];

  function assign(name: string, operator: string, value: string): void {
    const decidedBy = name.includes("subst") ? undefined : name.endsWith("-m") ? "m" : optionsIn(name)[0];
    const options = [...open.flatMap(({ now }) => now), ...optionsIn(name)];
    const words = under(options, expand(value, variables)).map((word) => ({
      ...word,
      decidedBy: decidedBy ?? word.decidedBy,
    }));
    const key = expand(listName(name), variables)[0]?.text ?? name;
    const replaces = operator !== "+=" && open.length === 0 && !key.endsWith("-y");
    // A value that names its own variable has taken the old words along.
    if (replaces || value.includes(`$(${key})`)) variables.delete(key);
    if (words.length + (variables.get(key)?.length ?? 0) <= MAX_WORDS) append(variables, key, ...words);
  }

  function read(file: string, depth: number): void {
    for (const raw of (tree.read(file) ?? "").replace(/\\\r?\n/g, " ").split("\n")) {
      const line = raw.replace(/#.*/, "").trim();
      const [, otherwise, keyword, test = ""] = /^(else\s*)?(ifn?def|ifn?eq)?\b\s*(.*)/.exec(line) ?? [];
      if (otherwise || keyword) {
        const before = otherwise ? (open.pop()?.otherwise ?? []) : [];
        const [on, off] = keyword ? branches(keyword, test) : [[], []];
        open.push({ now: [...before, ...on], otherwise: [...before, ...off] });
      } else if (line === "endif") open.pop();
      else if (/^-?include\s/.test(line)) {
        const files = depth < MAX_INCLUDE_DEPTH ? expand(line.replace(/^\S+/, ""), variables) : [];
        for (const { text } of files) read(joinPath(text), depth + 1);
      } else {
        const [, name, operator = "", value = ""] = /^([\w-][^:=+?]*?)\s*([:+?]?=)(.*)/.exec(line) ?? [];
        if (name) assign(name, operator, value);
      }
    }
  }

  read(path, 0);
  return variables;
}
