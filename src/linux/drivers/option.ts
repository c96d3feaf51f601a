/**
 * One `config` entry of Kconfig. Names are without `CONFIG_`, expressions are Kconfig's without spaces, and
 * `A?B` stands for `A if B`.
 */
export interface OptionDefinition {
  readonly type: "bool" | "tristate";
  /** When a user may set it: `y` for always, and nothing for never. */
  readonly prompt: string | undefined;
  /** With those of the menus and `if`s around it. */
  readonly depends: readonly string[];
  readonly defaults: readonly string[];
  readonly selects: readonly string[];
}

/** An entry that has `select OPTION if CONDITION`. */
export interface Selector {
  readonly name: string;
  readonly depends: readonly string[];
  readonly condition: string;
}
