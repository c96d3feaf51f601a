import type { CatalogueEntry } from "../catalogue-format.js";
import type { KernelOption, OptionDefinition } from "../option.js";
import { append } from "./source-tree.js";

/** Beyond this many, an option's selectors are left out: it is plumbing, and comes with whatever needs it. */
const MAX_SELECTORS = 12;

const namesIn = (expressions: readonly string[]) => expressions.join(" ").match(/\w+/g) ?? [];

/** The options that build the drivers, and all that those depend on or select. */
export function usedOptions(
  entries: readonly CatalogueEntry[],
  all: ReadonlyMap<string, readonly OptionDefinition[]>,
): Map<string, KernelOption> {
  const selectors = new Map<string, string[]>();
  for (const [name, definitions] of all) {
    for (const target of new Set(definitions.flatMap(({ selects }) => selects))) {
      append(selectors, target.replace(/\?.*/, ""), target.replace(/^\w+/, name));
    }
  }
  const wanted = new Set(
    entries.flatMap(({ driver, ids }) => [...driver.builds, ...ids].flatMap(({ options }) => options)),
  );
  const options = new Map<string, KernelOption>();
  for (const name of wanted) {
    const definitions = all.get(name);
    if (!definitions) continue;
    const isFree = definitions.some(({ prompt }) => prompt === "y");
    const by = isFree ? [] : (selectors.get(name) ?? []);
    const selectedBy = by.length > MAX_SELECTORS ? [] : by;
    options.set(name, { definitions, selectedBy });
    const mentioned = definitions.flatMap(({ prompt = "", depends, defaults }) => [
      prompt,
      ...depends,
      ...defaults,
    ]);
    for (const next of namesIn([...mentioned, ...selectedBy])) wanted.add(next);
  }
  // What no driver needs is of no interest when it is selected either.
  for (const [name, { definitions, selectedBy }] of options) {
    const isUsed = (target: string) => options.has(target.replace(/\?.*/, ""));
    const kept = definitions.map((each) => ({ ...each, selects: each.selects.filter(isUsed) }));
    options.set(name, { definitions: kept, selectedBy });
  }
  return options;
}
