import type { DriverId } from "../driver.js";
import { quotedCompatibles } from "./bindings.js";
import { type CFile, cFile } from "./c-file.js";
import { type Calls, callsIn, isTelling } from "./calls.js";
import { withDeclarations } from "./declarations.js";
import { type DriverStruct, driverStructs } from "./driver-structs.js";
import { type EarlyCode, earlyCode } from "./early-code.js";
import { type MadeDevices, madeDevices } from "./functions.js";
import { idTables } from "./id-tables.js";
import { type Initcall, initcalls } from "./initcalls.js";
import type { Scope } from "./scope.js";

/** What one C file says. It is plain data. */
export interface FileFacts extends Calls, MadeDevices {
  readonly tables: Readonly<Record<string, readonly DriverId[]>>;
  /** The tables in a `MODULE_DEVICE_TABLE()`. */
  readonly announced: readonly string[];
  /** The ids in a `MODULE_ALIAS()`. */
  readonly aliases: readonly string[];
  readonly drivers: readonly DriverStruct[];
  readonly early: readonly EarlyCode[];
  /** The `compatible` strings that it hands to the functions that look for one. */
  readonly sought: readonly string[];
  /** Its other strings that may be one. */
  readonly quoted: readonly string[];
  readonly initcalls: readonly Initcall[];
  readonly softDependencies: readonly string[];
}

const SEEKER = /_is_compatible$|_compatible_(node|child)$|_by_compatible$/;

/** A few tables are in headers, which the file shares with other code. */
function tablesFor(file: CFile, scope: Scope, wanted: readonly string[]): Map<string, DriverId[]> {
  const tables = idTables(file);
  for (const name of wanted) {
    const header = tables.has(name) ? undefined : scope.headerWithTable(name);
    if (header) tables.set(name, idTables(cFile(header, scope.macro)).get(name) ?? []);
  }
  return tables;
}

export function scanFile(text: string, scope: Scope): FileFacts {
  const written = cFile(text, scope.macro);
  const quoted = quotedCompatibles(text);
  // Reading a file's headers is dear, and one that names no device declares nothing.
  const namesDevices =
    quoted.length > 0 ||
    written.definitions.length > 0 ||
    written.heads.some(({ name }) => /DRIVER|OF_DECLARE/.test(name));
  const expanded = namesDevices ? withDeclarations(written, scope.ownMacro) : text;
  const file = expanded.length === text.length ? written : cFile(expanded, scope.macro);
  const calls = callsIn(text);
  const drivers = driverStructs(file, calls.called);
  const announced = file
    .statements(/^MODULE_DEVICE_TABLE$/)
    .flatMap(({ args: [bus = "", table] }) => (/^(of|acpi|pnp|i2c|spi|platform)$/.test(bus) && table) || []);
  const strings = (macro: RegExp) => file.statements(macro).flatMap(({ args }) => file.string(args[0]) ?? []);
  const seekers = calls.called.filter((name) => SEEKER.test(name));
  return {
    called: calls.called.filter(isTelling),
    offered: calls.offered.filter(isTelling),
    ...madeDevices(file, calls.called),
    tables: Object.fromEntries(
      tablesFor(file, scope, [...announced, ...drivers.flatMap(({ tables }) => tables)]),
    ),
    announced,
    aliases: strings(/^MODULE_ALIAS$/).flatMap((alias) => {
      const [, compatible, id] = /^(?:of:N\*T\*C([^*]+)|acpi\*?:([^*:]+):\*?)$/.exec(alias) ?? [];
      return compatible ?? (id ? `acpi:${id}` : []);
    }),
    drivers,
    early: earlyCode(file),
    sought: seekers.flatMap(file.calls).flatMap(({ args }) => file.string(args.at(-1)) ?? []),
    quoted,
    initcalls: initcalls(file),
    softDependencies: strings(/^MODULE_SOFTDEP$/).flatMap((list) =>
      list.split(/\s+/).filter((word) => /^[\w:-]*\w$/.test(word)),
    ),
  };
}
