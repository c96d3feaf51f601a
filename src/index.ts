export type { DeviceState } from "../machines/device.js";
export type { Errno, ProbeResult } from "../machines/errno.js";
export type { CoreEvent } from "../machines/events.js";
export type { BusSpec, DeviceSpec, DriverSpec } from "../machines/specs.js";
export { scenarioFromDtb } from "./boot/simulate/scenario-from-dtb.js";
export { type CheckOptions, type CheckResult, check, type Violation } from "./model/check/check.js";
export type { CheckedState } from "./model/check/properties.js";
export { type DriverCoreLogic, driverCore, type ForwardedEvent } from "./model/core/actor-logic.js";
export type { DriverCoreOptions } from "./model/core/core-options.js";
export type { CoreSnapshot } from "./model/core/core-snapshot.js";
export type { CoreState } from "./model/core/core-state.js";
export {
  type CreateDriverCoreOptions,
  createDriverCore,
  type DriverCore,
} from "./model/core/create-driver-core.js";
export type { CoordinatorRef, DeviceRef } from "./model/core/family.js";
export type { CoreInput } from "./model/core/host-input.js";
export { ofDevice, ofType } from "./model/core/operators.js";
export type { Probe, ProbeContext } from "./model/core/probe.js";
export { simulate } from "./model/core/simulate.js";
export { snapshotAt } from "./model/core/snapshot-at.js";
export type { DeviceStatus } from "./model/core/statuses.js";
export type { Outcome } from "./model/event-log/outcome.js";
export { replay } from "./model/event-log/replay.js";
export { type Divergence, verify } from "./model/event-log/verify.js";
export { toLog } from "./model/event-log/write-log.js";
export { parseScenario } from "./model/scenario/parse-scenario.js";
export type { Scenario } from "./model/scenario/schema.js";
export { InputError } from "./text/input-error.js";
export type * from "./type-parts.js";
