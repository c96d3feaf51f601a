import { FW_DEVLINK_MODES, type KernelOptions } from "../../../machines/profiles.js";
import { isStuck } from "../../model/event-log/stuck.js";
import type { RunOptions } from "../../model/scenario/options.js";
import type { Scenario } from "../../model/scenario/schema.js";
import { type Line, styled } from "../../text/styled.js";
import { table } from "../../text/table.js";
import { runToRest } from "./run-to-rest.js";

const VARIANTS: readonly KernelOptions[] = [
  { kernel: "3.18", fwDevlink: "off" },
  ...FW_DEVLINK_MODES.map((fwDevlink) => ({ kernel: "6.12" as const, fwDevlink })),
];

export interface Cost extends KernelOptions {
  readonly attempts: number;
  /** Attempts that reached a probe function, which is where the time goes. */
  readonly probeCalls: number;
  readonly retries: number;
  readonly stuck: number;
  readonly settles: boolean;
}

/** What the same boot costs under each profile and fw_devlink mode. */
export async function compareKernels(
  scenarioFor: (options: RunOptions) => Scenario,
  base: RunOptions,
): Promise<Cost[]> {
  const costs: Cost[] = [];
  for (const variant of VARIANTS) {
    const options = { ...base, ...variant };
    const state = await runToRest(scenarioFor(options), options);
    costs.push({
      ...variant,
      attempts: state.totals.attempts,
      probeCalls: state.probes.length,
      retries: state.totals.retries,
      stuck: [...state.devices.values()].filter((device) => isStuck(state, device)).length,
      settles: state.ending?.type === "run.settled",
    });
  }
  return costs;
}

export function comparisonText(costs: readonly Cost[]): Line[] {
  const [head = "", ...rows] = table([
    ["kernel", "fw_devlink", "attempts", "probe calls", "retries", "stuck"],
    ...costs.map(({ kernel = "", fwDevlink = "", attempts, probeCalls, retries, stuck, settles }) => [
      kernel,
      kernel === "3.18" ? "-" : fwDevlink,
      ...(settles ? [attempts, probeCalls, retries, stuck] : ["never settles"]),
    ]),
  ]);
  return [[styled("bold", head)], ...rows];
}
