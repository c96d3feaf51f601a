import { readFileSync } from "node:fs";
import { join } from "node:path";
import { boardBoot } from "../../../src/boot/simulate/board-boot.js";
import { boardOfKernel } from "../../../src/boot/simulate/board-of-kernel.js";
import { driversReport } from "../../../src/boot/simulate/drivers-report.js";
import { fitDrivers } from "../../../src/boot/simulate/fitted-board.js";
import { readDtb } from "../../../src/linux/devicetree/read-dtb.js";
import { openKernel } from "../../../src/linux/drivers/kernel.js";
import { readConfig } from "../../../src/linux/drivers/kernel-config.js";
import { root } from "../../support/cli.js";
import { run } from "../../support/run.js";

export const GATEWAY = "docs/examples/gateway.dtb";
export const CONFIG = "docs/examples/gateway.config";
export const gatewayDtb = readFileSync(join(root, GATEWAY));

/** The example's configuration with some options changed. */
export const configWith = (changes = {}) =>
  readFileSync(join(root, CONFIG), "utf8") +
  Object.entries(changes)
    .map(([option, value]) => `CONFIG_${option}=${value}\n`)
    .join("");

/** One in which the SD card has all that it needs. */
export const MENDED = configWith({ I2C_CADENCE: "m" });

const kernelOf = ({ config, blacklist }) => openKernel({ config: config && readConfig(config), blacklist });

export function boot({ tree = readDtb(gatewayDtb), ...choices }, options = {}) {
  const board = boardBoot(tree, choices, kernelOf(choices));
  return { ...board, ...run(board.scenario(options), options) };
}

export function report({ tree = readDtb(gatewayDtb), ...query }) {
  const kernel = kernelOf(query);
  return driversReport(fitDrivers(boardOfKernel(tree, kernel), kernel), query);
}
