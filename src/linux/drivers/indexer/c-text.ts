/** Just enough of C's syntax to take initialisers and macro calls apart. */

const STRING = String.raw`"(?:\\[^]|[^"\\\n])*"`;
const COMMENT = String.raw`/\*[^]*?(?:\*/|$)|//[^\n]*`;
const QUOTED = String.raw`${STRING}|'(?:\\.|[^'\\\n])'`;
const BRACKET = new RegExp(`${QUOTED}|${COMMENT}|[(){}]`, "g");
const SEPARATOR = new RegExp(`${QUOTED}|[(){},]`, "g");
const STRING_OR_COMMENT = new RegExp(`(${QUOTED})|${COMMENT}`, "g");
const STRINGS = new RegExp(STRING, "g");

/** Where the bracket at `open` closes, or the end of the text. */
export function closing(text: string, open: number): number {
  let depth = 0;
  BRACKET.lastIndex = open;
  for (let found = BRACKET.exec(text); found; found = BRACKET.exec(text)) {
    if (found[0] === "(" || found[0] === "{") depth++;
    else if ((found[0] === ")" || found[0] === "}") && --depth === 0) return found.index;
  }
  return text.length;
}

export const withoutComments = (text: string): string =>
  text.replace(STRING_OR_COMMENT, (_, quoted?: string) => quoted ?? " ");

/** What the bracket at `open` holds, without comments. */
export const inside = (text: string, open: number): string =>
  withoutComments(text.slice(open + 1, closing(text, open)));

/** The body of a function that the text defines, or "". */
export function functionBody(text: string, name: string): string {
  const rest = /\([^;{}]*\)\s*\{/y;
  for (let at = name ? text.indexOf(`${name}(`) : -1; at >= 0; at = text.indexOf(`${name}(`, at + 1)) {
    rest.lastIndex = at + name.length;
    const start = text.slice(text.lastIndexOf("\n", at) + 1, at);
    if (/^(\w[\w *]*[ *])?$/.test(start) && rest.test(text)) return inside(text, rest.lastIndex - 1);
  }
  return "";
}

/** The arguments of a call, or the items of an initialiser. */
export function items(text: string): string[] {
  const parts: string[] = [];
  let [depth, start] = [0, 0];
  for (const { 0: token, index } of text.matchAll(SEPARATOR)) {
    if (token === "(" || token === "{") depth++;
    else if (token === ")" || token === "}") depth--;
    else if (token === "," && depth === 0) {
      parts.push(text.slice(start, index).trim());
      start = index + 1;
    }
  }
  return [...parts, text.slice(start).trim()];
}

/** The designated members of a structure's initialiser, at any depth, by their last names. The first wins. */
export function members(body: string, found = new Map<string, string>()): Map<string, string> {
  for (const item of items(body.replace(/^[ \t]*#.*/gm, ""))) {
    const [, name, value = ""] = /^(?:\.\w+)*\.(\w+)\s*=\s*(.*)/s.exec(item) ?? [];
    const nested = name ? value : item;
    if (nested.startsWith("{")) members(nested.slice(1, -1), found);
    else if (name && !found.has(name)) found.set(name, value);
  }
  return found;
}

/** The value of an expression that is nothing but string literals. */
export function stringOf(expression: string): string | undefined {
  if (!/^[\s()]*$/.test(expression.replace(STRINGS, ""))) return undefined;
  return expression
    .match(STRINGS)
    ?.map((literal) => literal.slice(1, -1))
    .join("");
}

/** The options that a preprocessor condition certainly needs. An alternative needs none for certain. */
function optionsOf(condition: string): string[] {
  const needed = (part: string) =>
    [...part.matchAll(/(!\s*)?(?:\w+\s*\(?\s*)??\bCONFIG_(\w+?)(?:_MODULE)?\b/g)].flatMap(
      ([, not, name = ""]) => (not ? [] : [name]),
    );
  if (/!\s*\(/.test(condition)) return [];
  const [first = [], ...others] = condition.split("||").map(needed);
  return first.filter((option) => others.every((other) => other.includes(option)));
}

/**
 * Tells for a place in a file the options (without `CONFIG_`) that the `#if`s around it need, or nothing
 * within `#if 0`.
 */
export function conditions(text: string): (at: number) => readonly string[] | undefined {
  const changes: [number, string[] | undefined][] = [];
  const open: { now: string[] | undefined; otherwise: string[] }[] = [];
  for (const found of text.matchAll(/\n[ \t]*#[ \t]*(if\w*|elif|else|endif)\b((?:\\\n|.)*)/g)) {
    const [, keyword, rest = ""] = found;
    const test = withoutComments(rest).trim();
    const before = keyword?.startsWith("if") ? undefined : open.pop();
    if (keyword === "ifndef") open.push({ now: [], otherwise: optionsOf(test) });
    else if (keyword === "else") open.push({ now: before?.otherwise ?? [], otherwise: [] });
    else if (keyword !== "endif")
      open.push({ now: test === "0" ? undefined : optionsOf(test), otherwise: [] });
    const isDead = open.some(({ now }) => now === undefined);
    changes.push([found.index, isDead ? undefined : open.flatMap(({ now }) => now ?? [])]);
  }
  return (at) => (changes.findLast(([index]) => index <= at) ?? [0, []])[1];
}
