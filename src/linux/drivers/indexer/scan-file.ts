import {
  type ChipFunction,
  type DriverClass,
  type DriverId,
  type DriverTrait,
  INITCALL_LEVELS,
  type InitcallLevel,
} from "../driver.js";
import { type CFile, cFile } from "./c-file.js";
import { closing, inside, members, withoutComments } from "./c-text.js";
import { functionsIn } from "./functions.js";
import { idTables, TO_INITIALISER, VARIABLE } from "./id-tables.js";
import { expandMacros, type Macro, type MacroLookup } from "./macros.js";

/** A `struct platform_driver`, or another bus's. */
export interface DriverStruct {
  readonly variable: string;
  readonly bus: string;
  readonly name: string | undefined;
  /** The variables of its id tables, which may be in another file. */
  readonly tables: readonly string[];
  readonly options: readonly string[];
  readonly traits: readonly DriverTrait[];
}

export interface EarlyCode extends DriverId {
  readonly provides: DriverClass | undefined;
  readonly traits: readonly DriverTrait[];
}

export interface Initcall {
  readonly level: InitcallLevel;
  /** The identifiers in the function or the macro that registers. */
  readonly mentions: readonly string[];
}

/** What one C file says. It is plain data. */
export interface FileFacts {
  readonly tables: Readonly<Record<string, readonly DriverId[]>>;
  /** The tables in a `MODULE_DEVICE_TABLE()`. */
  readonly announced: readonly string[];
  /** The ids in a `MODULE_ALIAS()`. */
  readonly aliases: readonly string[];
  readonly drivers: readonly DriverStruct[];
  readonly early: readonly EarlyCode[];
  /** The `compatible` strings that it looks for by itself. */
  readonly sought: readonly string[];
  readonly initcalls: readonly Initcall[];
  readonly functions: readonly ChipFunction[];
  readonly softDependencies: readonly string[];
}

const DRIVER = new RegExp(`struct (\\w+)_driver${VARIABLE}${TO_INITIALISER}`, "g");
const TABLE_MEMBERS = ["of_match_table", "acpi_match_table", "id_table", "ids"];
/** Types whose names are not their bus's. */
const BUSES: Record<string, string> = { spi_mem: "spi", serdev_device: "serial", dp_aux_ep: "dp-aux" };
/** Buses whose drivers matter even with no table that we read. Others are kept if firmware can name their devices. */
const MAIN_BUSES = /^(platform|i2c|spi|amba|pci|acpi|auxiliary|scmi|rpmsg|mdio|mipi-dsi|sdw|sdio|virtio)$/;

function driverStructs(file: CFile): DriverStruct[] {
  return [...file.text.matchAll(DRIVER)].flatMap(({ 0: head, 1: type = "", 2: variable = "", index }) => {
    const body = inside(file.text, index + head.length - 1);
    const fields = members(body);
    const bus = BUSES[type] ?? type.replaceAll("_", "-");
    const options = file.optionsAt(index);
    if (!options || !(MAIN_BUSES.test(bus) || /_match_table|\.id_table/.test(body))) return [];
    const tables = TABLE_MEMBERS.flatMap((member) => {
      const value = fields.get(member) ?? "";
      // `of_match_ptr(table)`, or a macro that is the table or `NULL`.
      const name = /(\w+)[\s)]*$/.exec(value)?.[1] ?? "";
      return /^[A-Z\d_]+$/.test(name) ? (/(\w+)[\s)]*$/.exec(file.expand(name))?.[1] ?? []) : name || [];
    });
    if (!MAIN_BUSES.test(bus) && !/_match_table/.test(body) && bus !== "pnp") return [];
    const once = new RegExp(`platform_(?:driver_probe|create_bundle)\\(\\s*&?${variable}\\b`);
    const traits: DriverTrait[] = [];
    if (fields.get("probe_type") === "PROBE_PREFER_ASYNCHRONOUS") traits.push("async");
    if (bus === "platform" && once.test(file.text)) traits.push("once");
    if (fields.has("sync_state")) traits.push("sync-state");
    return [{ variable, bus, name: file.string(fields.get("name")), tables, options, traits }];
  });
}

/** The kinds of `OF_DECLARE()`, and whether the code that runs them marks the node `OF_POPULATED`. */
const EARLY: Record<string, readonly [provides: DriverClass | undefined, marks: boolean]> = {
  CLK_OF_DECLARE: ["clock", true],
  CLK_OF_DECLARE_DRIVER: ["clock", false],
  IRQCHIP_DECLARE: ["irq", true],
  TIMER_OF_DECLARE: ["timer", false],
  CLOCKSOURCE_OF_DECLARE: ["timer", false],
  RESERVEDMEM_OF_DECLARE: [undefined, false],
};
const EARLY_CALL = new RegExp(`^(?:${Object.keys(EARLY).join("|")})\\s*\\(`, "gm");

/** The text of a function of this file, and of those that it calls there. */
function reach(text: string, start: string): string {
  const names = new Set([start]);
  let all = "";
  for (const name of names) {
    const head = new RegExp(`^(?:\\w[\\w *]*[ *])?${name}\\s*\\([^;{}]*\\)\\s*\\{`, "m").exec(text);
    const body = head ? inside(text, head.index + head[0].length - 1) : "";
    for (const [, callee = ""] of body.matchAll(/(\w+)\(/g)) names.add(callee);
    all += body;
  }
  return all;
}

function earlyCode(file: CFile): EarlyCode[] {
  const changesMarks = /OF_POPULATED|fwnode_dev_initialized/.test(file.text);
  return file.calls(EARLY_CALL).flatMap(({ name, args, at }) => {
    const [provides, marks] = EARLY[name] ?? [];
    const [id, options] = [file.string(args[1]), file.optionsAt(at)];
    const code = changesMarks && /^\w+$/.test(args[2] ?? "") ? reach(file.text, args[2] ?? "") : "";
    // A function that clears the mark only where it has failed leaves the node without a device.
    const change = /^\tof_node_(set|clear)_flag\([^;]*OF_POPULATED/m.exec(code)?.[1];
    const traits: DriverTrait[] = (change ? change === "set" : marks) ? ["no-device"] : [];
    if (/fwnode_dev_initialized\([^;]*false/.test(code)) traits.push("asks-for-links");
    return id && options ? [{ id, options, provides, traits }] : [];
  });
}

const SEEKING =
  /of_(?:(?:device|machine|flat_dt)_is_compatible|find_compatible_node|get_compatible_child)\(|_(?:compatible_node|by_compatible|device_is_compatible)\(/g;

function sought(file: CFile): string[] {
  const asked = file.calls(SEEKING).flatMap(({ args }) => file.string(args.at(-1)) ?? []);
  return [...new Set(asked)];
}

const INITCALL = /^(?:\w+_initcall(?:_sync)?|module_init|(?:module|builtin)_\w*driver\w*)\s*\(/gm;

function initcalls(file: CFile): Initcall[] {
  const { text } = file;
  const all = file.calls(INITCALL).map(({ name, args }) => {
    const level = INITCALL_LEVELS.find(
      (each) =>
        name.includes(`${each}_initcall`) && !name.includes(`post${each}`) && !name.includes(`root${each}`),
    );
    const entry = args.at(name.startsWith("machine_") ? -1 : 0)?.replace(/\W/g, "") ?? "";
    const head = name.includes("driver") ? -1 : text.search(new RegExp(`\\b${entry}\\s*\\(void\\)\\s*\\{`));
    const body = head < 0 ? "" : text.slice(head, closing(text, text.indexOf("{", head)));
    return { level: level ?? "device", mentions: [entry, ...new Set(body.match(/\w+/g))] };
  });
  return all;
}

const DECLARING = /_DECLARE\w*\(|struct \w+_driver|struct \w+_device_id|_initcall\(/;

/** `<linux/irqchip.h>` wraps a whole platform driver in these. */
const IRQCHIP_MACROS: Record<string, Macro> = {
  IRQCHIP_PLATFORM_DRIVER_BEGIN: { parameters: ["n"], body: "struct of_device_id n##_ids[] = {" },
  IRQCHIP_MATCH: { parameters: ["c", "f"], body: "{ .compatible = c }," },
  IRQCHIP_PLATFORM_DRIVER_END: {
    parameters: ["n"],
    body: "}; struct platform_driver n##_driver = { .name = #n, .of_match_table = n##_ids };",
  },
};

/** Expands the calls, outside all functions, of macros that declare drivers or early code. */
function withDeclarations(text: string, lookUp: MacroLookup): string {
  const declaring: MacroLookup = (name) => {
    if (name in EARLY || /^(MODULE|EXPORT|DEFINE|DECLARE|DEVICE|ATTRIBUTE|SYSCALL|BUILD|ACPI)_/.test(name))
      return undefined;
    const macro = IRQCHIP_MACROS[name] ?? lookUp(name);
    return macro?.parameters && (name in IRQCHIP_MACROS || DECLARING.test(macro.body)) ? macro : undefined;
  };
  let [result, done] = ["", 0];
  for (const { 0: head, index } of text.matchAll(/^[A-Z][A-Z\d_]+\(/gm)) {
    if (index < done || !declaring(head.slice(0, -1))) continue;
    const end = closing(text, index + head.length - 1) + 1;
    const expanded = expandMacros(withoutComments(text.slice(index, end)), declaring);
    result += text.slice(done, index) + expanded.replace(/(^|[;}])\s+/g, "$1\n");
    done = end;
  }
  return result + text.slice(done);
}

/** Nothing else in a file is of interest without one of these. */
export const isWorthScanning = (text: string): boolean =>
  /_driver\b|_device_id|_DECLARE|_compatible|mfd_cell|_initcall|MODULE_SOFTDEP|IRQCHIP_M|platform_device_[ar]/.test(
    text,
  );

export function scanFile(source: string, lookUp: MacroLookup): FileFacts {
  const file = cFile(withDeclarations(source, lookUp), lookUp);
  const said = file.calls(/^MODULE_(?:DEVICE_TABLE|ALIAS|SOFTDEP)\s*\(/gm);
  const strings = (macro: string) =>
    said.flatMap(({ name, args }) => (name === macro ? (file.string(args[0]) ?? []) : []));
  return {
    tables: idTables(file),
    announced: said.flatMap(({ args }) => args[1] ?? []),
    aliases: strings("MODULE_ALIAS").flatMap((alias) => {
      const [, compatible, id] = /^(?:of:N\*T\*C([^*]+)|acpi\*?:([^*:]+):\*?)$/.exec(alias) ?? [];
      return compatible ?? (id ? `acpi:${id}` : []);
    }),
    drivers: driverStructs(file),
    early: earlyCode(file),
    sought: sought(file),
    initcalls: initcalls(file),
    functions: functionsIn(file),
    softDependencies: strings("MODULE_SOFTDEP").flatMap((list) =>
      list.split(/\s+/).filter((word) => /^[\w:-]*\w$/.test(word)),
    ),
  };
}
