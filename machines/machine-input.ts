import { type KernelOptions, type Profile, profileOf } from "./profiles.js";

/** Which kernel a machine is part of. Without an input, it is the default one. */
export type MachineInput = Profile | KernelOptions | undefined;

export const profileIn = (input: MachineInput = {}): Profile =>
  "hasDeviceLinks" in input ? input : profileOf(input);
