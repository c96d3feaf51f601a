import { readFileSync } from "node:fs";
import { join } from "node:path";
import { scenarioFromDtb } from "../../src/boot/simulate/scenario-from-dtb.js";
import { simulate } from "../../src/model/core/simulate.js";
import { logHeader, logLine } from "../../src/model/event-log/header.js";
import { checkScenario } from "../../src/model/scenario/check-scenario.js";
import type { Recording } from "../../src/viewer/recording.js";
import { root } from "../support/cli.js";

export const BOARD = "docs/examples/board.dtb";

export function record(scenario, options = {}): Recording {
  const events = [];
  simulate(checkScenario(scenario), options).subscribe((event) => events.push(event));
  return { source: "test", header: logHeader(options), events, notes: [] };
}

export const recordBoard = (faults = {}) => record(scenarioFromDtb(readFileSync(join(root, BOARD)), faults));

/** Each device has a driver of its own name, unless it says `driverless`. */
export const scenarioOf = (...devices) => ({
  version: 1,
  devices: devices.map(({ driverless, ...device }) => device),
  drivers: devices.filter(({ driverless }) => !driverless).map(({ name }) => ({ name })),
});

/** Each device needs the next, so that every bind retries all that are left. */
export const reversedChain = (length: number) =>
  scenarioOf(
    ...Array.from({ length }, (_, index) => ({
      name: `dev${index}`,
      needs: index + 1 < length ? [`dev${index + 1}`] : undefined,
    })),
  );

export const logLines = ({ header, events }: Recording): string[] => [header, ...events].map(logLine);
