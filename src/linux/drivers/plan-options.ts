import type { Catalogue } from "./catalogue.js";
import { prefixed } from "./catalogue-format.js";
import { allOf, type Expression, evaluate, type Level, parseExpression } from "./expression.js";
import type { OptionDefinition } from "./option.js";
import type { OptionLevels } from "./option-levels.js";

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
  /** What the settings change, with all that they select. */
  readonly levels: ReadonlyMap<string, Level>;
  readonly settings: ReadonlyMap<string, Level>;
}

/** These satisfy a dependency without making a driver work. */
const NEVER = ["COMPILE_TEST", "BROKEN"];
/** Bounds the search for one option, which is otherwise exponential in the alternatives. */
const MAX_STEPS = 3000;

const cheapest = (plans: readonly (Plan | undefined)[]) =>
  plans.reduce(
    (best, plan) => (plan && (!best || plan.settings.size < best.settings.size) ? plan : best),
    undefined,
  );

/**
 * The fewest settings that turn options on, as modules where `builtIn` is false and Kconfig allows it. Nothing is
 * ever turned off. Where the configuration does not tell, an option that a user can set is listed, and all else,
 * such as which of several platforms is enabled, is taken to be in order.
 */
export function planOptions(
  catalogue: Catalogue,
  known: OptionLevels,
  wanted: readonly string[],
  builtIn: boolean,
): OptionPlan {
  const least: Level = builtIn || known("MODULES") === 0 ? 2 : 1;
  const within = new Set<string>();
  let steps = 0;
  const levelsIn = (plan: Plan) => (name: string) =>
    plan.levels.get(name) ?? known(name) ?? (NEVER.includes(name) ? 0 : undefined);

  function turnedOn(plan: Plan, name: string, level: Level): Plan {
    const next = { ...plan, levels: new Map(plan.levels) };
    function raise(each: string, to: Level): void {
      const { definitions = [] } = catalogue.option(each) ?? {};
      const value = definitions[0]?.type === "bool" ? 2 : to;
      if ((levelsIn(next)(each) ?? 0) >= value) return;
      next.levels.set(each, value);
      for (const { selects, depends } of definitions) {
        if (definitions.length > 1 && !evaluate(allOf(depends), levelsIn(next))) continue;
        for (const [target = "", condition = "y"] of selects.map((select) => select.split("?"))) {
          const limit = evaluate(parseExpression(condition), levelsIn(next));
          if (limit) raise(target, Math.min(value, limit) as Level);
        }
      }
    }
    raise(name, level);
    return next;
  }

  function satisfy(plan: Plan | undefined, expression: Expression, level: Level): Plan | undefined {
    if (!plan) return undefined;
    const now = evaluate(expression, levelsIn(plan));
    if (now !== undefined && now >= level) return plan;
    if (expression.kind === "name") return enable(plan, expression.name, level);
    if (expression.kind === "and") {
      return expression.parts.reduce<Plan | undefined>((sofar, part) => satisfy(sofar, part, level), plan);
    }
    if (expression.kind === "or") {
      const plans = expression.parts.flatMap((part) => satisfy(plan, part, level) ?? []);
      return now === undefined && plans.length > 1 ? plan : cheapest(plans);
    }
    if (expression.kind === "compare") {
      const { left, operator, right } = expression;
      if (["=y", "!=m"].includes(operator + right)) return enable(plan, left, 2);
      if (operator + right === "!=n") return enable(plan, left, least);
    }
    return now === undefined ? plan : undefined;
  }

  function byDefinition(
    plan: Plan,
    name: string,
    level: Level,
    definition: OptionDefinition,
  ): Plan | undefined {
    const { type, prompt, depends, defaults } = definition;
    // A `bool` may depend on a module.
    const needed = type === "bool" ? least : level;
    const ready = satisfy(plan, allOf(depends), needed);
    if (!ready) return undefined;
    const value = type === "bool" ? 2 : level;
    const visible = prompt ? satisfy(ready, parseExpression(prompt), needed) : undefined;
    const asked = visible && { ...visible, settings: new Map(visible.settings).set(name, value) };
    // A default does not change what a configuration already says of an option that has a prompt.
    if (visible === ready) return asked;
    return cheapest([...defaults.map((each) => satisfy(ready, parseExpression(each), needed)), asked]);
  }

  function enable(plan: Plan, name: string, level: Level): Plan | undefined {
    const now = levelsIn(plan)(name);
    if (now !== undefined && now >= level) return plan;
    const option = catalogue.option(name);
    const isAssumed = now === undefined && name !== "n" && name !== "m";
    if (!option || within.has(name)) return isAssumed ? plan : undefined;
    if (NEVER.includes(name) || steps++ > MAX_STEPS) return undefined;
    const { definitions, selectedBy } = option;
    const isPlumbing = definitions.every(({ prompt }) => !prompt) && selectedBy.length !== 1;
    if (isAssumed && isPlumbing && within.size > 0) return plan;
    within.add(name);
    const found = cheapest([
      ...definitions.map((definition) => byDefinition(plan, name, level, definition)),
      ...selectedBy.map((selector) =>
        satisfy(plan, parseExpression(selector), definitions[0]?.type === "bool" ? least : level),
      ),
    ]);
    within.delete(name);
    return found ? turnedOn(found, name, level) : isAssumed && isPlumbing ? plan : undefined;
  }

  // Those that a user sets come first, as they often select the others.
  const names = [...new Set(wanted)].map((option) => option.replace(/^CONFIG_/, ""));
  const isFree = (name: string) => catalogue.option(name)?.definitions.some(({ prompt }) => prompt === "y");
  let plan: Plan = { levels: new Map(), settings: new Map() };
  const unmet: string[] = [];
  for (const name of [...names.filter(isFree), ...names.filter((name) => !isFree(name))]) {
    steps = 0;
    const next = enable(plan, name, least);
    if (next) plan = next;
    else unmet.push(prefixed(name));
  }
  const { settings, levels } = plan;
  return {
    settings: [...settings.keys()].map((name) => ({
      option: prefixed(name),
      value: levels.get(name) === 1 ? "m" : "y",
    })),
    unmet,
  };
}
