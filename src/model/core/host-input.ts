import type { Input } from "../../../machines/events.js";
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
