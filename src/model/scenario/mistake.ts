import type * as z from "zod/mini";
import { InputError } from "../../text/input-error.js";
import { didYouMean } from "../../text/nearest.js";

export type Path = readonly PropertyKey[];

const pathText = (path: Path) =>
  path
    .map((key, index) => (typeof key === "number" ? `[${key}]` : `${index > 0 ? "." : ""}${String(key)}`))
    .join("");

/** A mistake at a place in some structured data. */
export class Mistake extends InputError {
  constructor(
    readonly path: Path,
    reason: string,
  ) {
    super(reason, { place: pathText(path) });
  }
}

function shown(value: unknown): string {
  if (Array.isArray(value)) return "a list";
  if (typeof value === "object" && value !== null) return "an object";
  if (typeof value !== "string") return typeof value === "function" ? "a function" : String(value);
  return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value);
}

const KINDS: Record<string, string> = {
  array: "a list",
  object: "an object",
  boolean: "true or false",
  int: "a whole number",
};

function notOneOf(value: unknown, known: readonly unknown[]): string {
  const listed = known.length > 17 ? [...known.slice(0, 7), "…"] : known;
  const hint =
    typeof value === "string"
      ? didYouMean(
          value,
          known.filter((each) => typeof each === "string"),
        )
      : "";
  return `expected ${known.length > 1 ? "one of " : ""}${listed.join(", ")}, found ${value === undefined ? "nothing" : shown(value)}${hint}`;
}

const child = (value: unknown, key: PropertyKey) =>
  (value as Record<PropertyKey, unknown> | null | undefined)?.[key];

/** The schemas that apply at a path, looking through wrappers and into each branch of a union. */
function schemasAt(schema: z.core.$ZodType, path: Path): z.core.$ZodTypes["_zod"]["def"][] {
  const { def } = (schema as z.core.$ZodTypes)._zod;
  const [key, ...rest] = path;
  if ("innerType" in def) return schemasAt(def.innerType, path);
  if (def.type === "union") return def.options.flatMap((option) => schemasAt(option, path));
  if (key === undefined) return [def];
  const inner =
    def.type === "array" ? def.element : def.type === "object" ? def.shape[String(key)] : undefined;
  return inner ? schemasAt(inner, rest) : [];
}

function mistakeOf(issue: z.core.$ZodIssue, schema: z.core.$ZodType, data: unknown): Mistake {
  const { path } = issue;
  const value = path.reduce(child, data);
  const mistake = (reason: string) => new Mistake(path, reason);
  switch (issue.code) {
    case "unrecognized_keys": {
      const key = issue.keys[0] ?? "";
      const known = schemasAt(schema, path).flatMap((def) =>
        def.type === "object" ? Object.keys(def.shape) : [],
      );
      const hint = known.includes(key) ? " for this kind of step" : didYouMean(key, known);
      return new Mistake([...path, key], `unknown field${hint}`);
    }
    case "invalid_type": {
      const kind = KINDS[issue.expected] ?? `a ${issue.expected}`;
      return mistake(
        value === undefined ? `missing; expected ${kind}` : `expected ${kind}, found ${shown(value)}`,
      );
    }
    case "invalid_value":
      return mistake(notOneOf(value, issue.values));
    case "invalid_union": {
      const known = schemasAt(schema, path).flatMap((def) =>
        def.type === "enum" ? Object.values(def.entries) : [],
      );
      return mistake(known.length > 0 ? notOneOf(value, known) : `${issue.message}, found ${shown(value)}`);
    }
    case "too_big":
      return mistake(`over the limit of ${issue.maximum}`);
    case "too_small":
      return mistake(issue.origin === "string" ? "must not be empty" : `must be at least ${issue.minimum}`);
    default:
      return mistake(issue.message);
  }
}

/**
 * The data as the schema's type, or its first mistake. A misspelt field is named before the one that it
 * leaves missing.
 */
export function parseWith<Schema extends z.ZodMiniType>(schema: Schema, data: unknown): z.infer<Schema> {
  const parsed = schema.safeParse(data);
  if (parsed.success) return parsed.data;
  const { issues } = parsed.error;
  const first = issues[0] as z.core.$ZodIssue;
  const isBeside = ({ code, path }: z.core.$ZodIssue) =>
    code === "unrecognized_keys" && pathText(path) === pathText(first.path.slice(0, -1));
  throw mistakeOf(issues.find(isBeside) ?? first, schema, data);
}
