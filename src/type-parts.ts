// What the public types are made of. A host's declarations spell its machine's events and context out, and the
// compiler refuses to write a name that the package does not export.
export type { CoordinatorContext } from "../machines/coordinator.js";
export type { DeviceContext, Outcome as AttemptOutcome } from "../machines/device.js";
export type {
  Answer,
  Counts,
  Fact,
  Facts,
  Input,
  LinkStatus,
  ObservedState,
  OfDevice,
  OfLink,
  OfProbe,
  Stamp,
  Waiting,
} from "../machines/events.js";
export type { Machine } from "../machines/portable.js";
export type { KernelOptions, Profile } from "../machines/profiles.js";
export type { FirmwareLink, ProbeLink } from "../machines/specs.js";
export type { CoreActors } from "./model/core/core-snapshot.js";
export type { HostDriver } from "./model/core/host-input.js";
export type { ProbeFunction } from "./model/core/probe.js";
