import { type Input, isInput } from "../../../machines/events.js";
import type { DriverSpec } from "../../../machines/specs.js";
import { checkInput } from "../scenario/check-input.js";
import type { Probe } from "./probe.js";

/** A driver as a host describes it: its probe may be the code itself. */
export type HostDriver = Omit<DriverSpec, "probe"> & { readonly probe?: Probe | false | undefined };

export type HostInput =
  | Exclude<Input, { readonly type: "add-driver" }>
  | { readonly type: "add-driver"; readonly driver: HostDriver; readonly on?: string | undefined };

const isCode = (probe: unknown): probe is Probe =>
  typeof probe === "function" ||
  typeof (probe as { transition?: unknown } | null | undefined)?.transition === "function";

/** Parts a host's input into the plain data that is checked and logged, and any code that came with it. */
export function plainInput(given: { readonly type: string }): { input: Input; code?: Probe } {
  const { driver } = given as { driver?: { probe?: unknown } };
  const code = driver?.probe;
  return isCode(code)
    ? { input: checkInput({ ...given, driver: { ...driver, probe: "code" } }), code }
    : { input: checkInput(given) };
}

/** What a host sends to the core. `step` pauses it and runs it up to its next event. */
export type CoreInput = HostInput | { readonly type: "step" | "pause" | "resume" };

export const isControl = ({ type }: { readonly type: string }): boolean =>
  type === "step" || type === "pause" || type === "resume";

export function isCoreInput(event: { readonly type: string }): boolean {
  try {
    return isControl(event) || (isInput(event) && plainInput(event) !== undefined);
  } catch {
    return false;
  }
}
