import type { DriverStatus } from "../../linux/drivers/kernel.js";
import { counted, type Line, styled } from "../../text/styled.js";
import { table } from "../../text/table.js";
import type { BoardDriverRow, DriversReport } from "./drivers-report.js";
import { missingText } from "./missing-drivers.js";

const IN_WORDS: Record<DriverStatus, string> = {
  "built-in": "built in",
  module: "module",
  blacklisted: "blacklisted",
  "not-built": "missing",
  unknown: "",
};

function verdictOf({ missing, drivers }: DriversReport) {
  const stranded = new Set(missing.flatMap(({ strands }) => strands)).size;
  if (missing.length === 0) {
    const isKnown = drivers.every(({ status }) => status !== "unknown");
    return styled("green", isKnown ? "no driver is missing" : "Linux has a driver for each device");
  }
  const some = counted(missing.length, "driver is missing", "drivers are missing");
  return stranded > 0
    ? styled("red", `${some}, which strands ${counted(stranded, "other device")}`)
    : styled("yellow", `${some}, and no other device waits for that`);
}

/** Of a driver's options the last is its own, and the others are its folders'. */
const cellsOf = ({ device, node, driver, module, config, status }: BoardDriverRow) => [
  device ?? `${node} (early)`,
  driver,
  module,
  config.at(-1) ?? "",
  IN_WORDS[status],
];

export function driversText(source: string, report: DriversReport): Line[] {
  const { drivers, missing, modules, notes } = report;
  const here = drivers.some(({ status }) => status !== "unknown") ? "here" : "";
  const [head = "", ...rows] = table([
    ["device", "driver", "module", "option", here],
    ...drivers.map(cellsOf),
  ]);
  const blocks: Line[][] = [
    [[styled("bold", source), ": ", verdictOf(report)]],
    missingText(missing),
    rows.length > 0 ? [[styled("bold", head)], ...rows] : [],
    modules.length > 0 ? [`Modules to load: ${modules.join(" ")}`] : [],
    notes.map((note) => `Note: ${note}`),
  ];
  return blocks.filter((block) => block.length > 0).flatMap((block, at) => (at > 0 ? ["", ...block] : block));
}

/** The report as a file for another tool. */
export const DRIVER_FORMATS = {
  /** For `merge_config.sh`. */
  fragment: ({ fragment }) => fragment,
  /** /etc/initramfs-tools/modules */
  "initramfs-tools": ({ modules }) => modules,
  /** A file in /etc/dracut.conf.d, which wants the spaces. */
  dracut: ({ modules }) => [`add_drivers+=" ${modules.join(" ")} "`],
  /** A file in /etc/mkinitcpio.conf.d */
  mkinitcpio: ({ modules }) => [`MODULES+=(${modules.join(" ")})`],
} satisfies Record<string, (report: DriversReport) => readonly string[]>;
