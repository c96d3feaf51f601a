import type { CoreEvent } from "../../../machines/events.js";
import { type SimulateOptions, simulate } from "../../model/core/simulate.js";
import { BootState } from "../../model/event-log/boot-state.js";
import { optionsFor } from "../../model/scenario/plan.js";
import type { Scenario } from "../../model/scenario/schema.js";

/**
 * The state in which a scenario ends. If `onEvent` throws, the run stops there and the promise is rejected.
 */
export async function runToRest(
  scenario: Scenario,
  options: SimulateOptions,
  onEvent?: (event: CoreEvent) => void,
): Promise<BootState> {
  const state = new BootState(optionsFor(scenario, options));
  await simulate(scenario, options).forEach((event) => {
    state.apply(event);
    onEvent?.(event);
  });
  return state;
}
