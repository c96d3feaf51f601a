import type { SourceTree } from "./source-tree.js";

const NAME = String.raw`[a-z][a-z\d-]*,[\w.+][\w.,+-]*`;
const IN_TEXT = new RegExp(`"(${NAME})"`, "g");
/** A `compatible:` key, and the lines that are indented more than it. */
const IN_SCHEMA = /^( +)compatible:.*(?:\n\1 .*|\n(?=\n))*/gm;
const SCHEMA_VALUE = /(?:- |const: )["']?([a-z][\w.,+-]*)["']?(?= *(?:#|$))/gm;

/** The strings in a text that have the form of a `compatible` with a vendor. */
export const quotedCompatibles = (text: string): string[] => [
  ...new Set([...text.matchAll(IN_TEXT)].map(([, name = ""]) => name)),
];

/** The `compatible` strings of the tree's bindings, whether or not Linux has code for them. */
export function documentedCompatibles(tree: SourceTree): Set<string> {
  const found = tree.bindings().flatMap((path) => {
    const text = tree.read(path) ?? "";
    if (path.endsWith(".txt")) return quotedCompatibles(text);
    const blocks = text.match(IN_SCHEMA) ?? [];
    return blocks.flatMap((block) => [...block.matchAll(SCHEMA_VALUE)].map(([, name = ""]) => name));
  });
  return new Set(structuredClone(found));
}
