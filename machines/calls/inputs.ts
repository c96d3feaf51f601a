import type { Input } from "../events.js";
import { type Call, WAIT_FOR_DEVICE_PROBE } from "../kernel/call.js";
import type { Kernel } from "../kernel/kernel.js";
import { busOf } from "../specs.js";
import { addDevice, addDriver } from "./attach.js";
import { lateInit } from "./boot.js";
import type { Handlers } from "./handlers.js";
import { addDriverLink } from "./links.js";
import { removeDevice, removeDriver, unbindDevice } from "./release.js";
import { fireTimeout, timeoutObstacle } from "./timeout.js";

/** Why the kernel cannot do what an input asks, if it cannot. */
function obstacle(kernel: Kernel, input: Input): string | undefined {
  const { profile, coordinator } = kernel;
  const lacks = (has: boolean, what: string) => (has ? undefined : `kernel ${profile.kernel} has no ${what}`);
  const absent = (has: boolean, kind: string, name: string) =>
    has ? undefined : `${kind} "${name}" is not registered`;
  const absentDevice = (name: string) => absent(kernel.devices.has(name), "device", name);
  const hasBus = (bus: string) => kernel.bus(bus) !== undefined;
  switch (input.type) {
    case "add-bus":
      return hasBus(input.bus.name) ? `bus "${input.bus.name}" is already registered` : undefined;
    case "remove-bus":
      return absent(hasBus(input.bus), "bus", input.bus);
    case "remove-device":
    case "unbind":
      return absentDevice(input.device);
    case "remove-driver":
      return absent(kernel.drivers.get(input.driver)?.leaving === false, "driver", input.driver);
    case "add-link":
      return (
        lacks(profile.hasDeviceLinks, "device links") ??
        absentDevice(input.consumer) ??
        absentDevice(input.supplier)
      );
    case "late-init":
      return coordinator.snapshot.value === "earlyBoot" ? undefined : "late-init has already come";
    case "block":
    case "unblock":
      return lacks(profile.canBlockProbing, "way to block probing");
    case "timeout":
      return lacks(profile.hasTimeout, "deferred probe timeout") ?? timeoutObstacle(kernel);
    case "best-effort":
      return lacks(profile.hasDeviceLinks, "best-effort probing");
    default:
      return undefined;
  }
}

/** bus_unregister(), after what is on the bus. */
function removeBus(kernel: Kernel, bus: string): Call[] {
  const devices = [...kernel.devices].filter(([, { record }]) => busOf(record.spec) === bus);
  const drivers = [...kernel.drivers].filter(([, { spec, leaving }]) => busOf(spec) === bus && !leaving);
  return [
    ...drivers.reverse().flatMap(([name]) => removeDriver(kernel, name)),
    ...devices.reverse().flatMap(([name]) => removeDevice(name)),
    { type: "forgetBus", bus },
  ];
}

/** The driver core's entry points. */
export const inputCalls = {
  perform(kernel, { input }) {
    const reason = obstacle(kernel, input);
    if (reason) return kernel.record({ type: "input.rejected", reason });
    switch (input.type) {
      case "add-bus":
        kernel.set({ buses: [...kernel.globals.buses, input.bus] });
        return kernel.record({ type: "bus.added", bus: input.bus.name });
      case "remove-bus":
        return kernel.next(removeBus(kernel, input.bus));
      case "add-device":
        return addDevice(kernel, input.device);
      case "remove-device":
        return kernel.next(removeDevice(input.device));
      case "unbind":
        return kernel.next(unbindDevice(kernel, input.device));
      case "add-driver":
        return addDriver(kernel, input.driver);
      case "remove-driver":
        return kernel.next(removeDriver(kernel, input.driver));
      case "add-link":
        return addDriverLink(kernel, input.consumer, input);
      case "late-init":
        return lateInit(kernel);
      case "timeout":
        return fireTimeout(kernel);
      case "wait":
        return kernel.next([{ type: "sleep", ms: input.ms }, { type: "wake" }]);
      // prepare_namespace()
      case "wait-for-root":
        return kernel.next([...WAIT_FOR_DEVICE_PROBE, { type: "lookForRoot", root: input.device }]);
      // wait_for_devices(), for a root on the network
      case "best-effort":
        return kernel.next([...WAIT_FOR_DEVICE_PROBE, { type: "startBestEffort", unless: input.unless }]);
      // device_block_probing()
      case "block":
        kernel.coordinate({ type: "block" });
        kernel.record({ type: "probing.blocked" });
        return kernel.next(WAIT_FOR_DEVICE_PROBE);
      // device_unblock_probing()
      case "unblock":
        kernel.coordinate({ type: "unblock" });
        kernel.record({ type: "probing.unblocked" });
        return kernel.coordinate({ type: "trigger" });
      case "settle":
        return kernel.next([{ type: "awaitThreads" }]);
    }
  },
} satisfies Handlers;
