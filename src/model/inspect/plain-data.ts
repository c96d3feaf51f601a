const MAX_DEPTH = 64;

const isPlain = (value: object) => [Object.prototype, null].includes(Object.getPrototypeOf(value));

function convert(value: unknown, ancestors: readonly object[]): unknown {
  if (typeof value === "function") return { type: value.name };
  if (typeof value === "bigint") return String(value);
  if (typeof value !== "object" || value === null) return value;
  if (ancestors.includes(value)) return "[Circular]";
  if (ancestors.length === MAX_DEPTH) return "[Deep]";
  const path = [...ancestors, value];
  if ("toJSON" in value && typeof value.toJSON === "function") return convert(value.toJSON(), path);
  if (value instanceof Error) return { name: value.name, message: value.message };
  if (Array.isArray(value) || value instanceof Set || value instanceof Map)
    return [...value].map((item) => convert(item, path));
  // A host may keep a socket or a server in its context, and through it most of the process.
  if (!isPlain(value)) return `[${value.constructor?.name ?? "Object"}]`;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, convert(item, path)]));
}

/** Anything as data that JSON can hold. It never throws: watching a system must not break it. */
export function plainData(value: unknown): unknown {
  try {
    return convert(value, []);
  } catch {
    return "[Unreadable]";
  }
}
