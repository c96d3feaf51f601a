import { type KernelConfig, readConfig } from "../linux/drivers/kernel-config.js";
import { inFile } from "../text/input-error.js";
import { decodeText } from "../text/text.js";
import { openInput } from "./input-file.js";

const MAX_CONFIG_BYTES = 64 << 20;

/** Reads a `.config`, a `config.gz`, a defconfig or a fragment. */
export function loadConfig(path: string): KernelConfig {
  const input = openInput(path);
  return inFile(input.name, () => readConfig(decodeText(input.bytes(MAX_CONFIG_BYTES))));
}
