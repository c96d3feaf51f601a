import { conditions, inside, items, stringOf } from "./c-text.js";
import { expandMacros, type MacroLookup } from "./macros.js";

/** A source file, with the ways to read values out of it. */
export interface CFile {
  readonly text: string;
  /** The options that the `#if`s around a place need, or nothing if it is never compiled. */
  optionsAt(at: number): readonly string[] | undefined;
  expand(expression: string): string;
  /** The string that an expression stands for, through macros. */
  string(expression: string | undefined): string | undefined;
  /** The arguments of each call whose name and opening bracket `pattern` matches. */
  calls(pattern: RegExp): { name: string; args: string[]; at: number }[];
}

/** A table of a firmware's ids is no use without that firmware, so these go without saying. */
const IMPLIED = ["OF", "ACPI"];

export function cFile(text: string, lookUp: MacroLookup): CFile {
  let around: ReturnType<typeof conditions> | undefined;
  const expand = (expression: string) => expandMacros(expression, lookUp);
  return {
    text,
    optionsAt(at) {
      around ??= conditions(text);
      return around(at)?.filter((option) => !IMPLIED.includes(option));
    },
    expand,
    string: (expression) =>
      expression === undefined || /->|[&*[]|^NULL$/.test(expression.replace(/".*"/, ""))
        ? undefined
        : (stringOf(expression) ?? stringOf(expand(expression))),
    calls: (pattern) =>
      [...text.matchAll(pattern)].map(({ 0: head, index: at }) => ({
        name: head.slice(0, -1).trim(),
        args: items(inside(text, at + head.length - 1)),
        at,
      })),
  };
}
