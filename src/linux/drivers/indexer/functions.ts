import type { ChipFunction } from "../driver.js";
import type { CFile } from "./c-file.js";
import { inside, items, members } from "./c-text.js";
import { arrayItems, TO_INITIALISER, VARIABLE } from "./id-tables.js";

const CELLS = new RegExp(`struct mfd_cell${VARIABLE}${TO_INITIALISER}`, "g");

/** The functions that make a platform device, and which of their arguments is its name. */
const MAKERS: Record<string, number> = {
  platform_device_alloc: 0,
  platform_device_register_simple: 0,
  platform_device_register_data: 1,
  platform_device_register_resndata: 1,
};

function cell(file: CFile, body: string): ChipFunction[] {
  const [, macro, args = ""] = /^\s*(\w*MFD_CELL\w*)\s*\((.*)\)\s*$/s.exec(body) ?? [];
  const fields = members(body);
  const name = file.string(macro ? items(args)[0] : fields.get("name"));
  const compatible = file.string(macro?.includes("OF") ? items(args)[5] : fields.get("of_compatible"));
  return name ? [compatible ? { name, compatible } : { name }] : [];
}

/** The devices that a file registers by name. */
export function functionsIn(file: CFile): ChipFunction[] {
  const cells = [...file.text.matchAll(CELLS)].flatMap(({ 0: head, index }) => {
    const open = index + head.length - 1;
    const bodies = head.includes("[")
      ? arrayItems(file, open).map(({ body }) => body)
      : [inside(file.text, open)];
    return bodies.flatMap((body) => cell(file, body));
  });
  const made = file
    .calls(/platform_device_(?:alloc|register_(?:simple|data|resndata))\(/g)
    .flatMap(({ name, args }) => file.string(args[MAKERS[name] ?? 0]) ?? []);
  return [...cells, ...made.map((name) => ({ name }))];
}
