import { closing, items, withoutComments } from "./c-text.js";

export interface Macro {
  readonly parameters: readonly string[] | undefined;
  readonly body: string;
}

export type MacroLookup = (name: string) => Macro | undefined;

const DEFINE = /(?:^|\n)[ \t]*#[ \t]*define[ \t]+(\w+)(?:\(([^)]*)\))?((?:\\\r?\n|.)*)/g;
/** A named string serves as a driver's name just as a macro does. */
const NAMED_STRING = /\bchar[ *]+(?:const )?(\w+)(?:\[\w*\])?\s*=\s*("[^"\n]*"|[A-Z_]+);/g;
/** And so does a member of an `enum` as a number. */
const NAMED_NUMBER = /\n\t([A-Z]\w+) = (0x[\da-f]+),/g;
const MAX_DEPTH = 8;
const MAX_EXPANSIONS = 2000;

export function macrosIn(text: string): Map<string, Macro> {
  const macros = new Map<string, Macro>();
  for (const [, name = "", body = ""] of [...text.matchAll(NAMED_STRING), ...text.matchAll(NAMED_NUMBER)]) {
    if (!macros.has(name)) macros.set(name, { parameters: undefined, body });
  }
  for (const [, name = "", parameters, body = ""] of text.matchAll(DEFINE)) {
    if (!macros.has(name))
      macros.set(name, { parameters: parameters?.split(",").map((each) => each.trim()), body });
  }
  return macros;
}

function substitute({ parameters = [], body }: Macro, args: readonly string[], lookUp: MacroLookup): string {
  const argument = (name: string) => {
    const at = parameters.findIndex(
      (each) => each.replace(/^\.\.\.$/, "__VA_ARGS__").replace("...", "") === name,
    );
    if (at < 0) return undefined;
    return parameters[at]?.endsWith("...") ? args.slice(at).join(",") : (args[at] ?? "");
  };
  return withoutComments(body.replace(/\\\r?\n/g, " "))
    .replace(/"(?:\\.|[^"\\])*"|\s*##\s*|#?\w+/g, (token) => {
      if (token.includes("##") && !token.startsWith('"')) return "";
      const value = argument(token.replace(/^#/, ""));
      return value === undefined ? token : token.startsWith("#") ? `"${value}"` : value;
    })
    .replace(/__stringify\((\w+)\)/g, (_, name: string) => `"${lookUp(name)?.body.trim() ?? name}"`);
}

/** Replaces macros as the preprocessor does, within limits that no real table reaches. */
export function expandMacros(source: string, lookUp: MacroLookup): string {
  let budget = MAX_EXPANSIONS;
  function expand(text: string, active: readonly string[]): string {
    const token = /"(?:\\.|[^"\\])*"|\.?\w+(\s*\()?/g;
    let [result, done] = ["", 0];
    for (let found = token.exec(text); found; found = token.exec(text)) {
      const name = found[0].slice(0, found[0].length - (found[1]?.length ?? 0));
      const macro = /^[A-Za-z_]/.test(name) && !active.includes(name) ? lookUp(name) : undefined;
      if (!macro || (macro.parameters && !found[1]) || active.length >= MAX_DEPTH || budget-- <= 0) continue;
      const end = macro.parameters ? closing(text, token.lastIndex - 1) + 1 : found.index + name.length;
      const args = macro.parameters ? items(text.slice(token.lastIndex, end - 1)) : [];
      result += text.slice(done, found.index) + expand(substitute(macro, args, lookUp), [...active, name]);
      token.lastIndex = done = end;
    }
    return result + text.slice(done);
  }
  return expand(source, []);
}
