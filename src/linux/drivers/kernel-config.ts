import { InputError } from "../../text/input-error.js";

export type OptionValue = "y" | "m" | "n";

/** A kernel's `.config`, or a part of one. */
export interface KernelConfig {
  /** From its header, such as `6.12.1`. */
  readonly release: string | undefined;
  /** False for a defconfig, a fragment or a file that was cut, where an option that is missing may well be on. */
  readonly isComplete: boolean;
  /** Whether it has the `is not set` lines, which people often strip. */
  readonly listsUnset: boolean;
  /** What the file says of a `CONFIG_` option, if anything. A number or a string counts as `y`. */
  value(option: string): OptionValue | undefined;
}

/** The names of the options that have each value. A name alone is much cheaper to find than a match with groups. */
const NAMES: readonly (readonly [OptionValue, RegExp])[] = [
  ["y", /CONFIG_(?<=^[ \t]*CONFIG_)\w+(?=[ \t]*=(?![ \t]*[mn]))/gm],
  ["m", /CONFIG_(?<=^[ \t]*CONFIG_)\w+(?=[ \t]*=[ \t]*m)/gm],
  ["n", /CONFIG_(?:(?<=^[ \t]*CONFIG_)\w+(?=[ \t]*=[ \t]*n)|(?<=^[ \t]*#[ \t]*CONFIG_)\w+(?= is not set))/gm],
];
const HEADER = /^#[ \t]*Linux\/\S+ (\d\S*) Kernel Configuration/m;

/** Nobody sets these by hand, so only Kconfig's own output has them: one from its start, one from its end. */
const FIRST = /^[ \t]*CONFIG_(?:CC_IS_\w+|IRQ_WORK|INIT_ENV_ARG_LIMIT)=/m;
const LAST = /^[ \t]*CONFIG_(?:HAVE_DEBUG_KMEMLEAK|HAVE_ARCH_KGDB|TRACING_SUPPORT|HAVE_FUNCTION_TRACER)=/m;

/** Whether the start of a text is that of a configuration: settings and comments, and little else. */
export function isKernelConfig(head: string): boolean {
  if (HEADER.test(head.slice(0, 400))) return true;
  const lines = head.split("\n", 200).filter((line) => /^\s*(?:[^#\s]|# CONFIG_)/.test(line));
  const settings = lines.filter((line) => /^\s*(?:# )?CONFIG_\w+(?:=| is not set)/.test(line));
  return settings.length > 0 && settings.length >= 0.8 * lines.length;
}

/** As in `merge_config.sh`, the last line about an option wins. */
export function readConfig(text: string): KernelConfig {
  const groups = NAMES.map(([value, pattern]) => ({ value, pattern, names: new Set(text.match(pattern)) }));
  const [builtIn = 0, modules = 0, unset = 0] = groups.map(({ names }) => names.size);
  const count = builtIn + modules + unset;
  let last: Map<string, OptionValue> | undefined;

  function lastValues(): Map<string, OptionValue> {
    const settings = groups.flatMap(({ value, pattern }) =>
      Array.from(text.matchAll(pattern), ({ 0: name, index }) => ({ name, index, value })),
    );
    return new Map(settings.sort((a, b) => a.index - b.index).map(({ name, value }) => [name, value]));
  }

  function value(option: string): OptionValue | undefined {
    const found = groups.filter(({ names }) => names.has(option));
    if (found.length < 2) return found[0]?.value;
    last ??= lastValues();
    return last.get(option);
  }

  if (count === 0) {
    throw new InputError("this is no kernel configuration: no line has the form CONFIG_NAME=y");
  }
  return {
    release: HEADER.exec(text)?.[1],
    isComplete: FIRST.test(text) && LAST.test(text),
    listsUnset: unset > count / 20,
    value,
  };
}
