import { INITCALL_LEVELS, type InitcallLevel } from "../driver.js";
import type { CFile } from "./c-file.js";
import { functionBody } from "./c-text.js";

export interface Initcall {
  readonly level: InitcallLevel;
  /** The identifiers in the function or the macro that registers. */
  readonly mentions: readonly string[];
}

const INITCALL = /^(?:\w+_initcall(?:_sync)?|module_init|(?:module|builtin)_\w*driver\w*)$/;

export function initcalls(file: CFile): Initcall[] {
  return file.statements(INITCALL).flatMap(({ name, args, at }) => {
    if (!file.optionsAt(at)) return [];
    // As in `subsys_initcall()`, `omap_arch_initcall()` or `machine_late_initcall(machine, function)`.
    const level = INITCALL_LEVELS.find((each) => name.split("_").includes(each)) ?? "device";
    const entry = args.at(name.startsWith("machine_") ? -1 : 0) ?? "";
    const body = name.includes("driver") ? "" : functionBody(file.text, entry);
    return [{ level, mentions: [entry, ...new Set(body.match(/\w+/g))] }];
  });
}
