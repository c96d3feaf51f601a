import { type CoreEvent, type Input, isInput } from "../../../machines/events.js";
import type { DriverSpec } from "../../../machines/specs.js";
import { InputError } from "../../text/input-error.js";
import type { RunOptions } from "../scenario/options.js";
import type { Scenario } from "../scenario/schema.js";
import type { Probe } from "./probe.js";

export interface DriverCoreOptions extends RunOptions {
  /** Played from the start. Inputs that are sent to the core come after its steps. */
  readonly scenario?: Scenario | undefined;
  /** Code for the drivers of these names. It is not persisted, so pass it again to restore. */
  readonly probes?: Readonly<Record<string, Probe>> | undefined;
  /** Starts paused, and so moves only when it is sent `step` or `resume`. */
  readonly paused?: boolean | undefined;
  /** Real time to wait whenever a device has changed state, so that a person can follow. */
  readonly paceMs?: number | undefined;
  /** Virtual time, such as a `probeMs`, takes as long on the clock of the actor system. */
  readonly hostClock?: boolean | undefined;
  /** The kinds of event that a parent actor is sent: all unless given. `"facts"` is all but the inputs. */
  readonly forward?: "facts" | readonly CoreEvent["type"][] | undefined;
}

/** The options as a core uses them. */
export interface Settings {
  readonly paceMs: number;
  readonly hostClock: boolean;
  isForwarded(event: CoreEvent): boolean;
  probeOf(driver: DriverSpec): Probe | undefined;
  /** Keeps any code that came with an input, and marks a driver that has code. */
  withCode(input: Input, code?: Probe): Input;
}

function forwarding(forward: DriverCoreOptions["forward"]): Settings["isForwarded"] {
  if (forward === "facts") return (event) => !isInput(event);
  if (typeof forward === "string")
    throw new InputError(`expected "facts" or a list of event types, got "${forward}"`, { place: "forward" });
  const types = forward && new Set(forward);
  return ({ type }) => types?.has(type) ?? true;
}

export function settingsOf({
  probes = {},
  paceMs = 0,
  hostClock = false,
  forward,
}: DriverCoreOptions): Settings {
  const sentCode = new WeakMap<DriverSpec, Probe>();
  const probeOf = (driver: DriverSpec) =>
    sentCode.get(driver) ?? (Object.hasOwn(probes, driver.name) ? probes[driver.name] : undefined);

  function withCode(input: Input, code?: Probe): Input {
    if (input.type !== "add-driver") return input;
    if (code) sentCode.set(input.driver, code);
    const isNamed = input.driver.probe === undefined && probeOf(input.driver);
    return isNamed ? { ...input, driver: { ...input.driver, probe: "code" } } : input;
  }

  return { paceMs, hostClock, isForwarded: forwarding(forward), probeOf, withCode };
}
