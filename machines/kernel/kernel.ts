import type { CoordinatorContext, CoordinatorEvent } from "../coordinator.js";
import { type DeviceEvent, type DeviceSnapshot, PASSED, unboundDevice } from "../device.js";
import type { Fact, Input } from "../events.js";
import type { Profile } from "../profiles.js";
import type { BusSpec, DeviceSpec } from "../specs.js";
import { isQueued, type WorkerEvent } from "../worker.js";
import type { CoordinatorHandle, DeviceHandle, WorkerHandle } from "./actors.js";
import type { Call } from "./call.js";
import { Catalogue } from "./catalogue.js";
import type { Host } from "./host.js";
import type { DeviceRecord, DriverRecord } from "./records.js";
import type { Globals, KernelState, Progress } from "./state.js";
import { MAIN, type Thread, WORKER } from "./thread.js";

export interface Device {
  record: DeviceRecord;
  readonly actor: DeviceHandle;
  /** Its place on the bus, among the devices that are registered. */
  readonly rank: number;
  activatedBy: number | null;
}

/**
 * The memory that threads share, and the post between the actors. It decides nothing: the machines and the
 * functions in `calls/` do.
 */
export class Kernel {
  readonly profile: Profile;
  readonly coordinator: CoordinatorHandle;
  readonly worker: WorkerHandle;
  readonly devices = new Map<string, Device>();
  readonly drivers = new Map<string, DriverRecord>();
  /**
   * In the order in which they started or last went to sleep. The main thread is always there; any other goes
   * when its stack is empty.
   */
  readonly threads = new Map<string, Thread>();
  readonly catalogue: Catalogue;
  readonly progress: Progress;
  globals: Globals;
  /** What the next event or call will name as its cause. */
  cause: number | null = null;
  private devicesAdded = 0;

  /** A kernel that goes on from another's state may share its `catalogue`. */
  constructor(
    state: KernelState,
    readonly host: Host,
    catalogue?: Catalogue,
  ) {
    this.profile = state.coordinator.context.profile;
    this.coordinator = host.actors.coordinator(state.coordinator);
    this.worker = host.actors.worker(state.worker);
    this.globals = state.globals;
    this.progress = { ...state.progress };
    for (const { record, snapshot, activatedBy } of state.devices)
      this.register(record, snapshot, activatedBy);
    for (const driver of state.drivers) this.drivers.set(driver.spec.name, driver);
    for (const { name, stack, wakeAt } of state.threads)
      this.threads.set(name, { name, stack: [...stack], wakeAt });
    this.catalogue = catalogue ?? new Catalogue();
    if (catalogue) return;
    for (const { record } of state.devices) this.catalogue.addDevice(record.spec);
    for (const { spec } of state.drivers) this.catalogue.addDriver(spec);
  }

  /** A copy that later steps leave as it is. */
  state(): KernelState {
    const devices = [];
    for (const { record, actor, activatedBy } of this.devices.values()) {
      devices.push({ record, snapshot: actor.snapshot, activatedBy });
    }
    return {
      coordinator: this.coordinator.snapshot,
      worker: this.worker.snapshot,
      devices,
      drivers: [...this.drivers.values()],
      threads: [...this.threads.values()].map(({ name, stack, wakeAt }) => ({
        name,
        stack: [...stack],
        wakeAt,
      })),
      globals: this.globals,
      progress: { ...this.progress },
    };
  }

  /** Queues inputs for the main thread. */
  submit(inputs: readonly Input[]): void {
    this.set({ inputs: this.globals.inputs.concat(inputs) });
  }

  // Shared memory

  get lists(): CoordinatorContext {
    return this.coordinator.snapshot.context;
  }

  set(change: Partial<Globals>): void {
    this.globals = { ...this.globals, ...change };
  }

  register(
    record: DeviceRecord,
    snapshot: DeviceSnapshot = unboundDevice(this.profile),
    activatedBy: number | null = null,
  ): void {
    const actor = this.host.actors.device(record.spec.name, snapshot);
    this.devices.set(record.spec.name, { record, actor, rank: this.devicesAdded++, activatedBy });
  }

  bus(name: string): BusSpec | undefined {
    return this.globals.buses.find((bus) => bus.name === name);
  }

  /** Those of these devices that are registered, oldest first. */
  registered(names: Iterable<string>): DeviceSpec[] {
    return Array.from(names, (name) => this.devices.get(name))
      .filter((device) => device !== undefined)
      .sort((a, b) => a.rank - b.rank)
      .map(({ record }) => record.spec);
  }

  device(name: string): DeviceRecord {
    return present(this.devices, name).record;
  }

  driver(name: string | null): DriverRecord {
    return present(this.drivers, name);
  }

  update(name: string, change: Partial<DeviceRecord>): void {
    const device = present(this.devices, name);
    device.record = Object.assign({ ...device.record }, change);
  }

  updateDriver(name: string, change: Partial<DriverRecord>): void {
    this.drivers.set(name, { ...this.driver(name), ...change });
  }

  /** device_is_bound() */
  isBound(name: string): boolean {
    return this.devices.get(name)?.actor.snapshot.value === "bound";
  }

  // Threads

  get thread(): Thread {
    return present(this.threads, this.progress.thread);
  }

  /** The present thread makes these calls next, in this order. */
  next(calls: readonly Call[]): void {
    const { stack } = this.thread;
    for (let i = calls.length - 1; i >= 0; i--) stack.push({ call: calls[i] as Call, cause: this.cause });
  }

  /** The named thread, which is started if need be, makes these calls after all that it has to do. */
  schedule(name: string, calls: readonly Call[]): void {
    const thread = this.threads.get(name) ?? { name, stack: [], wakeAt: 0 };
    for (const call of calls) thread.stack.unshift({ call, cause: this.cause });
    this.threads.set(name, thread);
  }

  endIfDone({ name, stack }: Thread): void {
    if (stack.length === 0 && name !== MAIN) this.threads.delete(name);
  }

  // Events

  record(event: Input | Fact): void {
    const { progress, cause } = this;
    this.cause = ++progress.seq;
    const stamp = { seq: progress.seq, time: progress.time, thread: progress.thread, cause };
    this.host.record(Object.assign(stamp, event));
  }

  /** Records a side effect, which is not the cause of what follows. */
  recordAside(fact: Fact): void {
    const { cause } = this;
    this.record(fact);
    this.cause = cause;
  }

  /** Records a fact and sends it to its device. What the device asks for in return is done next. */
  tell(fact: DeviceEvent & Fact & { readonly device: string }): void {
    this.record(fact);
    this.send(fact.device, fact);
  }

  /** Ends a stage of a probe that had nothing to report. */
  pass(device: string): void {
    this.send(device, PASSED);
  }

  send(device: string, event: DeviceEvent): void {
    const outputs = present(this.devices, device).actor.send(event);
    if (outputs.length > 0) this.next(outputs.map((output) => Object.assign({ device }, output)));
  }

  tellWorker(event: WorkerEvent): void {
    if (event.type !== "passed") this.record(event);
    const calls = this.worker.send(event);
    if (calls.length > 0) this.schedule(WORKER, calls);
  }

  /** One critical section of the coordinator's, with all that it announces. */
  coordinate(event: CoordinatorEvent): void {
    for (const output of this.coordinator.send(event)) {
      if (output.type === "activate") this.activate(output.devices);
      else if (output.type === "kickWorker") {
        this.tellWorker({ type: "worker.kicked", alreadyQueued: isQueued(this.worker.snapshot) });
      } else if (output.fact.type === "list.added" || output.fact.type === "list.removed")
        this.tell(output.fact);
      else this.record(output.fact);
    }
  }

  private activate(devices: CoordinatorContext["pending"]): void {
    const fact = {
      type: "trigger.fired",
      triggerCount: this.lists.triggerCount,
      moved: devices.size,
    } as const;
    this.record(fact);
    devices.forEach((name) => {
      present(this.devices, name).activatedBy = this.cause;
      this.send(name, fact);
    });
  }
}

function present<Value>(table: ReadonlyMap<string | null, Value>, name: string | null): Value {
  const value = table.get(name);
  if (value === undefined) throw new Error(`the driver core has lost track of "${name}"`);
  return value;
}
