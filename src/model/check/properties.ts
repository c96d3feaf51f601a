import type { KernelState } from "../../../machines/kernel/state.js";
import { InputError } from "../../text/input-error.js";
import { type CoreState, coreStateOf } from "../core/core-state.js";

/** A state as a property sees it. The trigger count is abstracted away, so it is not there. */
export interface CheckedState extends Omit<CoreState, "triggerCount"> {
  /** No thread can move, so the run ends here. */
  readonly atRest: boolean;
}

export type Property = (state: CheckedState) => boolean;

export interface Properties {
  /** Each has to hold in every state. Its key is its name. */
  readonly invariants?: Readonly<Record<string, Property>> | undefined;
  /** Each has to hold in some state, which shows that the scenario gets to where the invariants matter. */
  readonly sometimes?: Readonly<Record<string, Property>> | undefined;
}

function holds([name, property]: [string, Property], state: CheckedState): boolean {
  let answer: unknown;
  try {
    answer = property(state);
  } catch (error) {
    throw new InputError(`the property "${name}" threw: ${error instanceof Error ? error.message : error}`);
  }
  if (typeof answer !== "boolean")
    throw new InputError(`the property "${name}" returned ${typeof answer}, not true or false`);
  return answer;
}

/** The user's own properties, over one search. */
export class PropertyWatch {
  readonly isEmpty: boolean;
  private readonly invariants: [string, Property][];
  private unmet: [string, Property][];

  constructor({ invariants = {}, sometimes = {} }: Properties) {
    this.invariants = Object.entries(invariants);
    this.unmet = Object.entries(sometimes);
    this.isEmpty = this.invariants.length + this.unmet.length === 0;
  }

  /** The name of an invariant that the state breaks. */
  observe(kernelState: KernelState, atRest: boolean): string | undefined {
    if (this.isEmpty) return undefined;
    const state = Object.assign(coreStateOf(kernelState), { atRest, triggerCount: undefined });
    this.unmet = this.unmet.filter((property) => !holds(property, state));
    return this.invariants.find((property) => !holds(property, state))?.[0];
  }

  /** The name of a `sometimes` property that no state has met. */
  get neverMet(): string | undefined {
    return this.unmet[0]?.[0];
  }
}
