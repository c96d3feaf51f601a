import { matchesGlob } from "./glob.js";

export interface AliasMatch {
  readonly alias: string;
  readonly module: string;
}

/** What a device asks `modprobe` for. */
export interface Modalias {
  readonly text: string;
  /** What an alias without wildcards has to name, if that is known: a `compatible`, or the whole text. */
  readonly key?: string;
}

interface Table {
  readonly all: AliasMatch[];
  /** The aliases that stand for one name, or for one `compatible` string, under that. */
  readonly byKey: Map<string, AliasMatch[]>;
  /** The others. */
  readonly patterns: AliasMatch[];
}

const ANY_NODE = "of:N*T*C";

function parse(text: string, bus: string): Table {
  const table: Table = { all: [], byKey: new Map(), patterns: [] };
  const line = new RegExp(`^[ \\t]*alias[ \\t]+(${bus}\\*?:\\S+)[ \\t]+(\\S+)[ \\t]*$`, "gm");
  for (const [, alias = "", module = ""] of text.matchAll(line)) {
    // Each `compatible` is listed twice: as a node's last string, and with `C*` for more to follow.
    const key = alias.startsWith(ANY_NODE) ? alias.slice(ANY_NODE.length).replace(/C\*$/, "") : alias;
    const match = { alias, module };
    table.all.push(match);
    if (/[*?[]/.test(key)) table.patterns.push(match);
    else if (table.byKey.has(key)) table.byKey.get(key)?.push(match);
    else table.byKey.set(key, [match]);
  }
  return table;
}

/** Looks modaliases up in the text of a `modules.alias`. A bus's lines are parsed when it is first asked about. */
export function aliasTable(source: () => string): (modalias: Modalias) => AliasMatch[] {
  const tables = new Map<string, Table>();
  let lines: string | undefined;
  return ({ text, key }) => {
    const bus = /^[\w-]+(?=:)/.exec(text)?.[0];
    if (bus === undefined) return [];
    lines ??= source();
    const table = tables.get(bus) ?? parse(lines, bus);
    tables.set(bus, table);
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
