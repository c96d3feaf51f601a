import { conditions, inside, items, stringOf } from "./c-text.js";
import { expandMacros, type MacroLookup } from "./macros.js";

export interface Call {
  readonly name: string;
  readonly args: readonly string[];
  readonly at: number;
}

/** A variable of a structure type, with an initialiser. */
export interface Definition {
  readonly type: string;
  readonly variable: string;
  readonly isArray: boolean;
  /** Where its brace opens. */
  readonly open: number;
}

/** A source file, with the ways to read values out of it. */
export interface CFile {
  readonly text: string;
  /** Its drivers, id tables and MFD cells. */
  readonly definitions: readonly Definition[];
  /** The options that the `#if`s around a place need, or nothing if it is never compiled. */
  optionsAt(at: number): readonly string[] | undefined;
  expand(expression: string): string;
  /** The string that an expression stands for, through macros. */
  string(expression: string | undefined): string | undefined;
  /** The names and places of the macros that it calls outside all functions. */
  readonly heads: readonly Pick<Call, "name" | "at">[];
  /** The calls of macros outside all functions, whose names `pattern` matches. */
  statements(pattern: RegExp): Call[];
  /** The calls of a function, anywhere. */
  calls(name: string): Call[];
}

const DEFINITION =
  /struct (\w+_(?:driver|id)|mfd_cell)\s+(?:(?:const|__\w+)\s+)*(\w+)\s*(\[[^\]\n]*\]\s*)?(?:__\w+\s*)*=\s*\{/g;

/** A name at the start of a line, and its bracket. */
const STATEMENT = /\n(?!static |EXPORT_)([A-Za-z]\w*) ?\(/g;

/** A table of a firmware's ids is no use without that firmware, so these go without saying. */
const IMPLIED = ["OF", "ACPI"];

export function cFile(text: string, lookUp: MacroLookup): CFile {
  let around: ReturnType<typeof conditions> | undefined;
  const heads = [...text.matchAll(STATEMENT)].map(({ 1: name = "", index }) => ({ name, at: index + 1 }));
  const expand = (expression: string) => expandMacros(expression, lookUp);
  const callAt = (name: string, at: number) => ({
    name,
    args: items(inside(text, text.indexOf("(", at))),
    at,
  });
  return {
    text,
    heads,
    definitions: [...text.matchAll(DEFINITION)].map(
      ({ 0: head, 1: type = "", 2: variable = "", 3: bounds, index }) => ({
        type,
        variable,
        isArray: bounds !== undefined,
        open: index + head.length - 1,
      }),
    ),
    optionsAt(at) {
      around ??= conditions(text);
      return around(at)?.filter((option) => !IMPLIED.includes(option));
    },
    expand,
    string: (expression) =>
      expression === undefined || /->|[&*[]|^NULL$/.test(expression.replace(/".*"/, ""))
        ? undefined
        : (stringOf(expression) ?? stringOf(expand(expression))),
    statements: (pattern) =>
      heads.filter(({ name }) => pattern.test(name)).map(({ name, at }) => callAt(name, at)),
    calls(name) {
      const calls: Call[] = [];
      for (let at = text.indexOf(`${name}(`); at >= 0; at = text.indexOf(`${name}(`, at + 1)) {
        calls.push(callAt(name, at));
      }
      return calls;
    },
  };
}
