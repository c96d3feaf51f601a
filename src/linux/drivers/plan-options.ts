import type { Catalogue } from "./catalogue.js";
import { prefixed } from "./catalogue-format.js";
import { allOf, type Expression, evaluate, type Level, parseExpression } from "./expression.js";
import type { KernelConfig } from "./kernel-config.js";
import type { OptionDefinition } from "./option.js";
import { type OptionLevels, optionLevels } from "./option-levels.js";

export interface Setting {
  /** With `CONFIG_`. */
  readonly option: string;
  readonly value: "y" | "m";
}

export interface OptionPlan {
  /** The lines of a fragment, each after those that it depends on. All are options that a user can set. */
  readonly settings: readonly Setting[];
  /** The wanted options that no setting turns on, such as another architecture's. */
  readonly unmet: readonly string[];
}

interface Plan {
  readonly settings: readonly string[];
  /** What the settings change, with all that they select. */
  readonly levels: ReadonlyMap<string, Level>;
}

/** These satisfy a dependency without making a driver work. */
const NEVER = ["COMPILE_TEST", "BROKEN"];
/** These bound the search for one option, which is otherwise exponential in the alternatives. */
const MAX_STEPS = 2000;
const MAX_SELECTORS = 6;

/** The plan with the fewest settings among those that `ways` lead to from `start`. */
function cheapest<T>(
  start: Plan,
  ways: readonly T[],
  follow: (way: T) => Plan | undefined,
): Plan | undefined {
  let best: Plan | undefined;
  for (const way of ways) {
    const plan = follow(way);
    if (plan && (!best || plan.settings.length < best.settings.length)) best = plan;
    if (best?.settings.length === start.settings.length) break;
  }
  return best;
}

/** The value that `make olddefconfig` gives an option that it finds no line for. */
function byDefault(catalogue: Catalogue, name: string, levels: OptionLevels): Level {
  for (const { depends, defaults } of catalogue.option(name) ?? []) {
    for (const [value = "", condition = "y"] of defaults.map((each) => each.split("?"))) {
      if (evaluate(allOf([condition, ...depends]), levels))
        return evaluate(parseExpression(value), levels) ?? 0;
    }
  }
  return 0;
}

/**
 * The fewest settings that turn options on, as modules where `builtIn` is false and Kconfig allows it. Nothing is
 * ever turned off. Where the configuration does not tell, an option that a user can set is listed, and all else,
 * such as which of several platforms is enabled, is taken to be in order.
 */
export function planOptions(
  catalogue: Catalogue,
  config: KernelConfig | undefined,
  wanted: readonly string[],
  builtIn: boolean,
): OptionPlan {
  const known = optionLevels(catalogue, config);
  const least: Level = builtIn || known("MODULES") === 0 ? 2 : 1;
  const within = new Set<string>();
  let steps = 0;

  const isBool = (name: string) => catalogue.option(name)?.[0]?.type === "bool";
  const isFree = (name: string) => catalogue.option(name)?.some(({ prompt }) => prompt === "y");
  const levelsIn = (plan: Plan) => (name: string) =>
    plan.levels.get(name) ?? known(name) ?? (NEVER.includes(name) ? 0 : undefined);

  /** Settings bring options into view, which may be on by default. That is never relied on, but can get in the way. */
  const withDefaults = (plan: Plan) => (name: string) => {
    const level = levelsIn(plan)(name);
    const isNew = level === 0 && !config?.value(prefixed(name)) && !byDefault(catalogue, name, known);
    return isNew ? byDefault(catalogue, name, levelsIn(plan)) : level;
  };

  function turnedOn(plan: Plan, name: string, level: Level): Plan {
    const next = { ...plan, levels: new Map(plan.levels) };
    const levels = levelsIn(next);
    function raise(each: string, to: Level): void {
      const value = isBool(each) ? 2 : to;
      if ((levels(each) ?? 0) >= value) return;
      next.levels.set(each, value);
      const definitions = catalogue.option(each) ?? [];
      for (const { selects, depends } of definitions) {
        if (definitions.length > 1 && !evaluate(allOf(depends), levels)) continue;
        for (const [target = "", condition = "y"] of selects.map((select) => select.split("?"))) {
          const limit = evaluate(parseExpression(condition), levels);
          if (limit) raise(target, Math.min(value, limit) as Level);
        }
      }
    }
    raise(name, level);
    return next;
  }

  function satisfy(plan: Plan | undefined, expression: Expression, level: Level): Plan | undefined {
    if (!plan) return undefined;
    if (expression.kind === "name") return enable(plan, expression.name, level);
    if (expression.kind === "and") {
      return expression.parts.reduce<Plan | undefined>((sofar, part) => satisfy(sofar, part, level), plan);
    }
    if (expression.kind === "or") {
      const values = expression.parts.map((part) => evaluate(part, levelsIn(plan)));
      if (values.filter((value) => value === undefined).length > 1) return plan;
      const nearestFirst = [2, 1, undefined, 0].flatMap((value) =>
        expression.parts.filter((_, at) => values[at] === value),
      );
      return cheapest(plan, nearestFirst, (part) => satisfy(plan, part, level));
    }
    if ((evaluate(expression, withDefaults(plan)) ?? 2) >= level) return plan;
    if (expression.kind !== "compare") return undefined;
    const test = expression.operator + expression.right;
    if (test === "!=n") return enable(plan, expression.left, least);
    return test === "=y" || test === "!=m" ? enable(plan, expression.left, 2) : undefined;
  }

  function byDefinition(
    plan: Plan,
    name: string,
    level: Level,
    definition: OptionDefinition,
  ): Plan | undefined {
    const { prompt, depends, defaults } = definition;
    const ready = satisfy(plan, allOf(depends), level);
    if (!ready) return undefined;
    const visible = prompt ? satisfy(ready, parseExpression(prompt), level) : undefined;
    const asked = visible && { ...visible, settings: [...visible.settings, name] };
    // A default does not change what a configuration says of an option that has a prompt.
    if (visible === ready) return asked;
    const implied = cheapest(ready, defaults, (each) => satisfy(ready, parseExpression(each), level));
    return cheapest(ready, [implied, asked], (each) => each);
  }

  /** Options that are on already, and lack only the condition of their `select`, are the least surprising. */
  function bySelector(plan: Plan, name: string, level: Level): Plan | undefined {
    const levels = levelsIn(plan);
    const selectors = catalogue.selectors(name).map((selector) => {
      const distance = levels(selector.name) ? 0 : evaluate(allOf(selector.depends), levels) ? 1 : 2;
      return { ...selector, distance };
    });
    const nearest = selectors.sort((a, b) => a.distance - b.distance).slice(0, MAX_SELECTORS);
    return cheapest(plan, nearest, ({ name, depends, condition }) =>
      satisfy(plan, allOf([...depends, name, condition]), level),
    );
  }

  function enable(plan: Plan, name: string, level: Level): Plan | undefined {
    const now = evaluate({ kind: "name", name }, levelsIn(plan));
    if (now !== undefined && now >= level) return plan;
    const definitions = catalogue.option(name);
    if (!definitions || within.has(name)) return now === undefined ? plan : undefined;
    if (NEVER.includes(name) || steps++ > MAX_STEPS) return undefined;
    const hasPrompt = definitions.some(({ prompt }) => prompt && !NEVER.includes(prompt));
    const isAssumed = now === undefined && !hasPrompt;
    if (isAssumed && (within.size > 0 || catalogue.selectors(name).length > 1)) return plan;
    // A `bool` may depend on a module, or be selected by one.
    const needed = isBool(name) ? least : level;
    within.add(name);
    const own = cheapest(plan, definitions, (definition) => byDefinition(plan, name, needed, definition));
    const found = isFree(name) ? own : cheapest(plan, [own, bySelector(plan, name, needed)], (each) => each);
    within.delete(name);
    return found ? turnedOn(found, name, level) : isAssumed ? plan : undefined;
  }

  let plan: Plan = { settings: [], levels: new Map() };
  function isMet(name: string): boolean {
    steps = 0;
    const next = enable(plan, name, least);
    plan = next ?? plan;
    return next !== undefined;
  }
  // Those that a user sets come first, then a driver's own before its folders', as they select the others.
  const names = [...new Set(wanted)].map((option) => option.replace(/^CONFIG_/, ""));
  const inOrder = [...names.filter(isFree), ...names.filter((name) => !isFree(name)).reverse()];
  const unmet = inOrder
    .filter((name) => !isMet(name))
    .filter((name) => !isMet(name))
    .map(prefixed);
  const { settings, levels } = plan;
  return {
    settings: [...new Set(settings)].map((name) => ({
      option: prefixed(name),
      value: levels.get(name) === 1 ? "m" : "y",
    })),
    unmet,
  };
}
