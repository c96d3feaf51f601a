/** Kconfig's values: off, a module, built in. */
export type Level = 0 | 1 | 2;

export type Expression =
  | { readonly kind: "name"; readonly name: string }
  | { readonly kind: "not"; readonly of: Expression }
  | { readonly kind: "and" | "or"; readonly parts: readonly Expression[] }
  | { readonly kind: "compare"; readonly operator: string; readonly left: string; readonly right: string };

/** Parses a Kconfig expression. `A?B`, for `A if B`, is worth as much as `A&&B`. */
export function parseExpression(text: string): Expression {
  const tokens = text.match(/&&|\|\||[!<>]=|[()!=<>?]|[^&|()!=<>?]+/g) ?? [];
  let at = 0;
  const take = (token: string) => tokens[at] === token && ++at > 0;

  function joined(kind: "and" | "or", separator: string, part: () => Expression): Expression {
    const first = part();
    const parts = [first];
    while (take(separator)) parts.push(part());
    return parts.length > 1 ? { kind, parts } : first;
  }

  function term(): Expression {
    if (take("!")) return { kind: "not", of: term() };
    if (take("(")) {
      const inner = either();
      take(")");
      return inner;
    }
    const name = tokens[at++] ?? "n";
    const operator = tokens[at] ?? "";
    if (!/^(?:[!<>]?=|[<>])$/.test(operator)) return { kind: "name", name };
    at += 2;
    return { kind: "compare", operator, left: name, right: tokens[at - 1] ?? "" };
  }

  const either = (): Expression => joined("or", "||", () => joined("and", "&&", term));
  return joined("and", "?", either);
}

const CONSTANTS = new Map<string, Level>([
  ["n", 0],
  ["m", 1],
  ["y", 2],
]);

/** An expression's value, or nothing where that hangs on an option whose value is not known. */
export function evaluate(
  expression: Expression,
  lookUp: (name: string) => Level | undefined,
): Level | undefined {
  const levelOf = (name: string) => CONSTANTS.get(name) ?? lookUp(name);
  switch (expression.kind) {
    case "name":
      return levelOf(expression.name);
    case "not": {
      const level = evaluate(expression.of, lookUp);
      return level === undefined ? undefined : ((2 - level) as Level);
    }
    case "compare": {
      const { operator, left, right } = expression;
      // Numbers are versions of the toolchain, or sizes.
      if (!/^!?=$/.test(operator) || /^\d+$/.test(right)) return 2;
      const [a, b] = [levelOf(left), levelOf(right)];
      if (a === undefined || b === undefined) return undefined;
      return (a === b) === (operator === "=") ? 2 : 0;
    }
    default: {
      const decisive = expression.kind === "and" ? 0 : 2;
      const levels = expression.parts.map((part) => evaluate(part, lookUp));
      if (levels.includes(decisive)) return decisive;
      if (levels.includes(undefined)) return undefined;
      return levels.includes(1) ? 1 : ((2 - decisive) as Level);
    }
  }
}

/** All of some expressions. */
export const allOf = (texts: readonly string[]): Expression => ({
  kind: "and",
  parts: texts.map(parseExpression),
});
