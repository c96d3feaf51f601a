import type { DriverId } from "../driver.js";
import type { CFile } from "./c-file.js";
import { closing, items, members, withoutComments } from "./c-text.js";
import { append } from "./source-tree.js";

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

const hex = (value: number, digits: number) => value.toString(16).padStart(digits, "0");

/** An entry's member, by its designator or else its position. */
const memberOf = (body: string, name: string, position: number) =>
  members(body).get(name) ?? items(body)[position];

function stringIn(file: CFile, body: string, name: string, position = 0): string | undefined {
  const read = (text: string) => file.string(memberOf(text, name, position));
  return read(body) || (/^\s*\w+\s*\(/.test(body) && read(file.expand(body))) || undefined;
}

function numberIn(file: CFile, body: string, name: string, position = -1): number {
  return Number(memberOf(file.expand(body), name, position)?.replace(/[()]/g, ""));
}

type IdReader = (file: CFile, body: string) => string | undefined;

const byName =
  (bus: string): IdReader =>
  (file, body) =>
    stringIn(file, body, "name")?.replace(/^/, `${bus}:`);

/** How to read an entry of each type of table. */
const READERS: Record<string, IdReader> = {
  of_device_id: (file, body) => stringIn(file, body, "compatible", 2),
  i2c_device_id: byName("i2c"),
  spi_device_id: byName("spi"),
  platform_device_id: byName("platform"),
  auxiliary_device_id: byName("auxiliary"),
  pnp_device_id: (file, body) => stringIn(file, body, "id")?.toUpperCase().replace(/^/, "acpi:"),
  acpi_device_id(file, body) {
    const pciClass = body.includes("_CLASS") ? numberIn(file, body, "cls") : 0;
    return pciClass ? `acpi:${hex(pciClass, 6)}` : stringIn(file, body, "id")?.replace(/^/, "acpi:");
  },
  amba_id(file, body) {
    const [id, mask] = [numberIn(file, body, "id", 0), numberIn(file, body, "mask", 1)];
    return id && mask ? `amba:${hex(id, 8)}/${hex(mask, 8)}` : undefined;
  },
  scmi_device_id(file, body) {
    const protocol = numberIn(file, body, "protocol_id", 0);
    return protocol ? `scmi:${hex(protocol, 2)}` : undefined;
  },
  sdw_device_id(file, body) {
    const [maker, part] = [numberIn(file, body, "mfg_id"), numberIn(file, body, "part_id")];
    return maker && part ? `sdw:${hex(maker, 4)}${hex(part, 4)}` : undefined;
  },
};

/** The file's tables of device ids, by the names of their variables. */
export function idTables(file: CFile): Map<string, DriverId[]> {
  const tables = new Map<string, DriverId[]>();
  for (const { type, variable, open } of file.definitions) {
    const read = READERS[type];
    if (!read) continue;
    const ids = arrayItems(file, open).flatMap(({ body, options }) => {
      const id = read(file, body);
      return id ? [{ id, options }] : [];
    });
    append(tables, variable, ...ids);
  }
  return tables;
}
