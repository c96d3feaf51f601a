import { diagnose } from "../../../src/boot/explain/diagnose.js";
import { report } from "../../../src/boot/explain/report.js";
import { readSources } from "../../../src/boot/read-sources.js";
import { openKernel } from "../../../src/linux/drivers/kernel.js";
import { readConfig } from "../../../src/linux/drivers/kernel-config.js";
import { treeOf } from "../../support/dtb.js";

const sourceOf = (name, lines) => ({ name, content: `${lines.join("\n")}\n` });

/**
 * Diagnoses a log, with a tree written as for `treeOf`, the rows of `devices_deferred`, the lines of a config,
 * a module index, source files by path and the lines of a good boot.
 */
export function diagnosisOf(lines, { tree, list, config, modules, source, baseline } = {}) {
  const evidence = readSources([sourceOf("log", lines), ...(list ? [sourceOf("list", list)] : [])], {
    tree: tree && { file: "tree", tree: treeOf(tree), origin: "given" },
    kernel: () =>
      openKernel({
        config: config && readConfig(config.join("\n")),
        modules,
        readSource: source && ((path) => source[path]),
      }),
  });
  return diagnose(evidence, baseline && readSources([sourceOf("good", baseline)]));
}

/** Each cause as `kind root: victims`, and then what is unexplained. */
export function rootsOf(lines, options) {
  const { causes, unexplained } = diagnosisOf(lines, options);
  return [
    ...causes.map(({ kind, node, device, blocks }) =>
      `${kind} ${node ?? device}: ${blocks.toSorted().join(" ")}`.trim(),
    ),
    ...unexplained.map((device) => `unexplained ${device}`),
  ];
}

/** The report as plain text. */
export const printed = (diagnosis, options) =>
  report(diagnosis, options)
    .map((line) =>
      [line]
        .flat()
        .map((span) => span.text ?? span)
        .join(""),
    )
    .join("\n");

export const pending = (device, reason = "(reason unknown)") =>
  `platform ${device}: deferred probe pending: ${reason}`;
export const notReady = (device, supplier) => pending(device, `platform: supplier ${supplier} not ready`);
export const waitsFor = (device, node) => pending(device, `platform: wait for supplier ${node}`);
export const failed = (device, error, driver = "acme") =>
  `${driver} ${device}: probe with driver ${driver} failed with error ${error}`;
export const returned = (device, code) => `probe of ${device} returned ${code} after 10 usecs`;
export const timedOut = (device) => [
  `acme ${device}: deferred probe timeout, ignoring dependency`,
  failed(device, -110),
];

/** A log from the banner to init, so that what it does not say counts. `late` comes after init has started. */
export function wholeBoot(early, late, { release = "6.12.0", cmdline = "quiet" } = {}) {
  const filler = Array.from({ length: 80 }, (_, i) => `subsystem ${i} is up`);
  const start = [
    `Linux version ${release}`,
    `Kernel command line: ${cmdline}`,
    ...filler,
    ...early,
    "Run /init as init process",
  ];
  return [...start.map((text) => `[    1.000000] ${text}`), ...late.map((text) => `[   12.000000] ${text}`)];
}

/** A memory-mapped device's node. */
export const at = (address, compatible, rest = {}) => ({ compatible, reg: [address, 0x100], ...rest });
export const bus = { "#address-cells": 1, "#size-cells": 0 };
