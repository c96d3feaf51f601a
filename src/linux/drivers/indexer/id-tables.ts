import type { DriverId } from "../driver.js";
import type { CFile } from "./c-file.js";
import { closing, items, members, withoutComments } from "./c-text.js";

/** What follows a variable's name up to its initialiser: bounds, attributes, `= {`. */
export const TO_INITIALISER = String.raw`\s*(?:\[[^\]\n]*\]\s*)?(?:__\w+\s*)*=\s*\{`;
/** A variable's name after its type. */
export const VARIABLE = String.raw`\s+(?:(?:const|__\w+)\s+)*(\w+)`;

const TABLE = new RegExp(
  `struct (?:(of|acpi|i2c|spi|platform|auxiliary|pnp)_device|(amba))_id${VARIABLE}${TO_INITIALISER}`,
  "g",
);

/** The items of an array, each with the options that the `#if`s around it need. Macros that make items are expanded. */
export function arrayItems(file: CFile, open: number): { body: string; options: readonly string[] }[] {
  const parts = file.text.slice(open + 1, closing(file.text, open)).split(/(^[ \t]*#(?:\\\n|.)*)/m);
  const bodies = (text: string, mayExpand: boolean): string[] =>
    items(text).flatMap((raw) => {
      const item = raw.replace(/^\[[^\]]*\]\s*=\s*/, "");
      if (item.startsWith("{")) return [item.slice(1, -1)];
      if (!mayExpand || !item) return [];
      const expanded = file.expand(item);
      // Some macros bring their own comma.
      return expanded === item ? [item] : bodies(expanded.replace(/\}\s*\{/g, "},{"), false);
    });
  let at = open + 1;
  let carried = "";
  return parts.flatMap((part, index) => {
    const options = file.optionsAt(at);
    at += part.length;
    if (index % 2 === 1 || !options) return [];
    const text = carried + withoutComments(part);
    // A directive may stand inside an item.
    carried = text.split("{").length > text.split("}").length ? text : "";
    return carried ? [] : bodies(text, true).map((body) => ({ body, options }));
  });
}

function ambaId(file: CFile, body: string): string | undefined {
  const fields = members(file.expand(body));
  const [id, mask] = ["id", "mask"].map((name, at) => Number(fields.get(name) ?? items(body)[at]));
  const hex = (value: number) => value.toString(16).padStart(8, "0");
  return id && mask ? `amba:${hex(id)}/${hex(mask)}` : undefined;
}

function idOf(file: CFile, kind: string, body: string): string | undefined {
  if (kind === "amba") return ambaId(file, body);
  const key = kind === "of" ? "compatible" : kind === "acpi" || kind === "pnp" ? "id" : "name";
  const read = (text: string) => file.string(members(text).get(key) ?? items(text)[kind === "of" ? 2 : 0]);
  const value = read(body) ?? (/^\s*\w+\s*\(/.test(body) ? read(file.expand(body)) : undefined);
  if (!value) return undefined;
  return kind === "of" ? value : `${kind === "pnp" ? "acpi" : kind}:${value}`;
}

/** The file's tables of device ids, by the names of their variables. */
export function idTables(file: CFile): Record<string, DriverId[]> {
  const tables = new Map<string, DriverId[]>();
  for (const { 0: head, 1: bus, 2: amba, 3: name = "", index } of file.text.matchAll(TABLE)) {
    const ids = arrayItems(file, index + head.length - 1).flatMap(({ body, options }) => {
      const id = idOf(file, bus ?? amba ?? "", body);
      return id ? [{ id, options }] : [];
    });
    tables.set(name, [...(tables.get(name) ?? []), ...ids]);
  }
  return Object.fromEntries(tables);
}
