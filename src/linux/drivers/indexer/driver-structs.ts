import type { DriverTrait } from "../driver.js";
import type { CFile } from "./c-file.js";
import { inside, members } from "./c-text.js";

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

const TABLE_MEMBERS = ["of_match_table", "acpi_match_table", "id_table", "ids"];

/** Types whose names are not their bus's. */
const BUSES: Record<string, string> = {
  spi_mem: "spi",
  serdev_device: "serial",
  dp_aux_ep: "dp-aux",
  usb_device: "usb",
};

/** A driver on another bus, such as USB or HID, is kept only if firmware can name its devices. */
const MAIN_BUSES =
  /^(platform|i2c|spi|amba|pci|acpi|pnp|auxiliary|scmi|rpmsg|mdio|mipi-dsi|sdw|sdio|virtio|fsl-mc)$/;

/** The variable in `table`, `of_match_ptr(table)`, or a macro that is the table or `NULL`. */
function variableIn(file: CFile, value = ""): string[] {
  const last = (text: string) => /(\w+)[\s)]*$/.exec(text)?.slice(1) ?? [];
  return last(value).flatMap((name) => (/^[A-Z\d_]+$/.test(name) ? last(file.expand(name)) : name));
}

export function driverStructs(file: CFile, called: readonly string[]): DriverStruct[] {
  const probedOnce = [
    ...file.statements(/_platform_driver_probe$/),
    ...called.filter((name) => /platform_(driver_probe|create_bundle)$/.test(name)).flatMap(file.calls),
  ].map(({ args }) => args[0]?.replace("&", ""));

  return file.definitions.flatMap(({ type, variable, open }) => {
    if (!type.endsWith("_driver")) return [];
    const kind = type.slice(0, -"_driver".length);
    const bus = BUSES[kind] ?? kind.replaceAll("_", "-");
    const body = inside(file.text, open);
    const options = MAIN_BUSES.test(bus) || body.includes("_match_table") ? file.optionsAt(open) : undefined;
    if (!options) return [];
    const fields = members(body);
    const traits: DriverTrait[] = [];
    if (fields.get("probe_type") === "PROBE_PREFER_ASYNCHRONOUS") traits.push("async");
    if (probedOnce.includes(variable)) traits.push("once");
    if (fields.has("sync_state")) traits.push("sync-state");
    const tables = TABLE_MEMBERS.flatMap((member) => variableIn(file, fields.get(member)));
    return [{ variable, bus, name: file.string(fields.get("name")), tables, options, traits }];
  });
}
