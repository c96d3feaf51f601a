import { matchesGlob } from "./glob.js";
import type { Modalias } from "./modalias.js";

export interface AliasMatch {
  readonly alias: string;
  readonly module: string;
}

interface Table {
  readonly all: AliasMatch[];
  /** The aliases that stand for one name, or for one `compatible` string, under that. */
  readonly byKey: Map<string, AliasMatch[]>;
  /** The others. */
  readonly patterns: AliasMatch[];
}

/** Only the buses that a tree describes: most of a real index is PCI and USB. */
const ALIAS_LINE = /^[ \t]*alias[ \t]+((?:of|i2c|spi|amba|platform):\S+)[ \t]+(\S+)[ \t]*$/gm;
const ANY_NODE = "of:N*T*C";

/** In a module's name, `-` and `_` are the same. */
const folded = (name: string) => name.replaceAll("-", "_");

function parse(text: string): Table {
  const table: Table = { all: [], byKey: new Map(), patterns: [] };
  for (const [, alias = "", module = ""] of text.matchAll(ALIAS_LINE)) {
    // Each `compatible` is listed twice: as a node's last string, and with `C*` for more to follow.
    const key = alias.startsWith(ANY_NODE) ? alias.slice(ANY_NODE.length).replace(/C\*$/, "") : alias;
    const match = { alias, module: folded(module) };
    table.all.push(match);
    if (/[*?[]/.test(key)) table.patterns.push(match);
    else if (table.byKey.has(key)) table.byKey.get(key)?.push(match);
    else table.byKey.set(key, [match]);
  }
  return table;
}

/** Looks modaliases up in the text of a `modules.alias`, which is parsed on the first call. */
export function aliasTable(source: () => string): (modalias: Modalias) => AliasMatch[] {
  let table: Table | undefined;
  return ({ text, key }) => {
    table ??= parse(source());
    const matches = ({ alias }: AliasMatch) => matchesGlob(alias, text);
    if (key === undefined) return table.all.filter(matches);
    return [...(table.byKey.get(key) ?? []), ...table.patterns.filter(matches)];
  };
}

/** The aliases in a `modules.builtin.modinfo`, in the form of a `modules.alias`. */
export function builtinAliases(modinfo: string): string {
  const lines = modinfo.split(/[\0\n]/).flatMap((record) => {
    const [, module, alias] = /^([^.=]+)\.alias=(.+)$/.exec(record) ?? [];
    return alias ? `alias ${alias} ${module}` : [];
  });
  return lines.join("\n");
}

/** The modules that a `modules.builtin` lists by their paths. */
export function builtinNames(list: string): Set<string> {
  const files = list.split("\n").map((path) => path.slice(path.lastIndexOf("/") + 1).trim());
  return new Set(files.filter((file) => file.endsWith(".ko")).map((file) => folded(file.slice(0, -3))));
}
