import type { CatalogueEntry } from "../catalogue-format.js";
import type { OptionDefinition } from "../option.js";
import { append } from "./source-tree.js";

/** An option with more selectors than this is plumbing, and enough of them are kept for other reasons. */
const MAX_SELECTORS = 12;

const namesIn = (expressions: readonly string[]) => expressions.join(" ").match(/\w+/g) ?? [];

/** The options that build the drivers, and all that those depend on or are selected by. */
export function usedOptions(
  entries: readonly CatalogueEntry[],
  all: ReadonlyMap<string, readonly OptionDefinition[]>,
): Map<string, OptionDefinition[]> {
  const selectors = new Map<string, string[]>();
  for (const [name, definitions] of all) {
    for (const target of new Set(definitions.flatMap(({ selects }) => selects))) {
      append(selectors, target.replace(/\?.*/, ""), target.replace(/^\w+/, name));
    }
  }
  const wanted = new Set(
    entries.flatMap(({ driver, ids }) => [...driver.builds, ...ids].flatMap(({ options }) => options)),
  );
  for (const name of wanted) {
    const definitions = all.get(name) ?? [];
    const by = definitions.some(({ prompt }) => prompt === "y") ? [] : (selectors.get(name) ?? []);
    const mentioned = definitions.flatMap(({ prompt = "", depends, defaults }) => [
      prompt,
      ...depends,
      ...defaults,
    ]);
    for (const next of namesIn([...mentioned, ...(by.length > MAX_SELECTORS ? [] : by)])) wanted.add(next);
  }
  const isWanted = (select: string) => wanted.has(select.replace(/\?.*/, ""));
  const trimmed = (definition: OptionDefinition) => ({
    ...definition,
    selects: definition.selects.filter(isWanted),
  });
  return new Map(
    [...all].filter(([name]) => wanted.has(name)).map(([name, entries]) => [name, entries.map(trimmed)]),
  );
}
