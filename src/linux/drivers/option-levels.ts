import type { Catalogue } from "./catalogue.js";
import { prefixed } from "./catalogue-format.js";
import { allOf, evaluate, type Level } from "./expression.js";
import type { KernelConfig } from "./kernel-config.js";
import { distanceBetween } from "./release.js";

/** An option's value by its name without `CONFIG_`, or nothing where the configuration does not tell. */
export type OptionLevels = (name: string) => Level | undefined;

const LEVELS = { n: 0, m: 1, y: 2 } as const;

/**
 * A whole `.config` leaves out the options that could not be set, which are off. One of another version also
 * leaves out those that it does not have, and their drivers may be built under another name.
 */
export function optionLevels(catalogue: Catalogue, config: KernelConfig | undefined): OptionLevels {
  if (!config) return () => undefined;
  const isSameVersion = distanceBetween(catalogue.version, config.release ?? catalogue.version) === "same";
  const inferred = new Map<string, Level | undefined>();

  function wouldBeListed(name: string): boolean {
    const definitions = catalogue.option(name) ?? [];
    const mayHold = (texts: readonly string[]) => evaluate(allOf(texts), levelOf) !== 0;
    return (
      (!definitions.some(({ prompt }) => prompt === "y") &&
        catalogue
          .selectors(name)
          .some(
            (by) => config?.value(prefixed(by.name))?.match(/[ym]/) && mayHold([by.condition, ...by.depends]),
          )) ||
      definitions.some(({ prompt, depends, defaults }) => {
        const ways = prompt && config?.listsUnset ? [prompt, ...defaults] : defaults;
        return ways.some((way) => mayHold([way, ...depends]));
      })
    );
  }

  function levelOf(name: string): Level | undefined {
    const value = config?.value(prefixed(name));
    if (value) return LEVELS[value];
    if (!config?.isComplete) return undefined;
    if (isSameVersion) return 0;
    if (!inferred.has(name)) {
      // An architecture's option depends on itself, which makes it off here.
      inferred.set(name, 0);
      if (wouldBeListed(name)) inferred.set(name, undefined);
    }
    return inferred.get(name);
  }

  return levelOf;
}
