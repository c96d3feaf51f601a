import type { ChipFunction } from "../driver.js";
import type { CFile } from "./c-file.js";
import { inside, items, members } from "./c-text.js";
import { arrayItems } from "./id-tables.js";

/** The functions that make a platform device, and which of their arguments is its name. */
const MAKERS: Record<string, number> = {
  platform_device_alloc: 0,
  platform_device_register_simple: 0,
  platform_device_register_data: 1,
  platform_device_register_resndata: 1,
};

/** These take the name from a structure. */
const OTHER_MAKERS = /^(platform_device_register_full|_*auxiliary_device_(add|init))$/;

export interface MadeDevices {
  readonly functions: readonly ChipFunction[];
  /** Where a device's name is worked out at run time, the strings of the file that may be it. */
  readonly possibleNames: readonly string[];
}

/** The word in a name that is a part number, as `axp221` in `axp221_cells`. */
export const partNumberIn = (name: string): string | undefined =>
  /(?<![a-z\d])[a-z][a-z\d]*\d[a-z\d]*/.exec(name)?.[0];

function cell(file: CFile, body: string, chip: string | undefined): ChipFunction[] {
  const [, macro, args = ""] = /^\s*(\w*MFD_CELL\w*)\s*\((.*)\)\s*$/s.exec(body) ?? [];
  const fields = members(body);
  const name = file.string(macro ? items(args)[0] : fields.get("name"));
  const compatible = file.string(macro?.includes("OF") ? items(args)[5] : fields.get("of_compatible"));
  return name ? [{ name, bus: "platform", compatible, chip }] : [];
}

/** The devices that a file registers by name. */
export function madeDevices(file: CFile, called: readonly string[]): MadeDevices {
  const cells = file.definitions.flatMap(({ type, variable, isArray, open }) => {
    if (type !== "mfd_cell") return [];
    const bodies = isArray ? arrayItems(file, open).map(({ body }) => body) : [inside(file.text, open)];
    return bodies.flatMap((body) => cell(file, body, partNumberIn(variable)));
  });
  const names = called
    .filter((name) => name in MAKERS)
    .flatMap(file.calls)
    .map(({ name, args }) => file.string(args[MAKERS[name] ?? 0]));
  const isOpen = names.includes(undefined) || called.some((name) => OTHER_MAKERS.test(name));
  const strings = isOpen ? [...file.text.matchAll(/"([\w-]+)"/g)].map(([, name = ""]) => name) : [];
  const macros = isOpen ? [...file.text.matchAll(/\.name\s*= ([A-Z_]+);/g)] : [];
  strings.push(...macros.flatMap(([, macro]) => file.string(macro) ?? []));
  return {
    functions: [
      ...cells,
      ...names.flatMap((name): ChipFunction[] => (name ? [{ name, bus: "platform" }] : [])),
    ],
    possibleNames: [...new Set(strings)],
  };
}
