export { type CoordinatorSnapshot, coordinatorMachine } from "../machines/coordinator.js";
export { type DeviceSnapshot, deviceMachine } from "../machines/device.js";
export { type WorkerSnapshot, workerMachine } from "../machines/worker.js";
export type * from "./type-parts.js";
