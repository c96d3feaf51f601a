import type { Call, Locker } from "../kernel/call.js";
import type { Kernel } from "../kernel/kernel.js";
import { busOf } from "../specs.js";

function parentToLock(kernel: Kernel, device: string, locker: Locker | undefined): string | undefined {
  const { parent, spec } = kernel.device(device);
  if (parent === null || locker === undefined || !kernel.devices.has(parent)) return undefined;
  const isAsked = kernel.profile.locksEveryParent ? locker === "driver" : kernel.bus(busOf(spec))?.parentLock;
  return isAsked ? parent : undefined;
}

/** `calls`, under __device_driver_lock(). Without a `locker`, only the device's own lock is taken. */
export function locked(kernel: Kernel, device: string, calls: readonly Call[], locker?: Locker): Call[] {
  const own: Call[] = [{ type: "lock", device }, ...calls, { type: "unlock", device }];
  const parent = parentToLock(kernel, device, locker);
  return parent === undefined
    ? own
    : [{ type: "lock", device: parent }, ...own, { type: "unlock", device: parent }];
}

/** `call`, with the locks that `locked` took let go of meanwhile. */
export function unlocked(kernel: Kernel, device: string, call: Call, locker?: Locker): Call[] {
  const around = locked(kernel, device, [], locker);
  return [...around.slice(around.length / 2), call, ...around.slice(0, around.length / 2)];
}
