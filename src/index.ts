export type { DeviceState } from "../machines/device.js";
export type { Errno, ProbeResult } from "../machines/errno.js";
export type { CoreEvent } from "../machines/events.js";
export type { BusSpec, DeviceSpec, DriverSpec } from "../machines/specs.js";
export { scenarioFromDtb } from "./boot/simulate/scenario-from-dtb.js";
export { type CheckOptions, type CheckResult, check, type Violation } from "./model/check/check.js";
export type { CheckedState } from "./model/check/properties.js";
export {
  type CoreInput,
  type CoreSnapshot,
  type DriverCoreLogic,
  type DriverCoreOptions,
  driverCore,
  type ForwardedEvent,
} from "./model/core/actor-logic.js";
export type { CoreState, DeviceStatus } from "./model/core/core-state.js";
export {
  type CreateDriverCoreOptions,
  createDriverCore,
  type DriverCore,
} from "./model/core/create-driver-core.js";
export { ofDevice, ofType } from "./model/core/operators.js";
export type { Probe, ProbeContext } from "./model/core/probe.js";
export { simulate } from "./model/core/simulate.js";
export type { Outcome } from "./model/event-log/outcome.js";
export { replay } from "./model/event-log/replay.js";
export { type Divergence, verify } from "./model/event-log/verify.js";
export { toLog } from "./model/event-log/write-log.js";
export { parseScenario } from "./model/scenario/parse-scenario.js";
export type { Scenario } from "./model/scenario/schema.js";
export { InputError } from "./text/input-error.js";
