import type { Kernel } from "./kernel.js";
import { distanceBetween } from "./release.js";

/** What limits the answers about a kernel, in sentences for a user. `release` is the one that a log gives. */
export function kernelNotes(
  { catalogue, config, modules, distanceFrom }: Kernel,
  release?: string,
): string[] {
  const notes: string[] = [];
  const own = release ?? config?.release ?? modules?.release;
  if (own !== undefined && distanceFrom(own) === "far") {
    notes.push(
      `This kernel is ${own}, and the drivers are known from Linux ${catalogue.version}: names and options may differ. --source DIR reads its own tree.`,
    );
  }
  for (const [what, other] of [
    ["configuration is", config?.release],
    ["modules are", modules?.release],
  ]) {
    if (own !== undefined && other !== undefined && distanceBetween(own, other) !== "same") {
      notes.push(`This kernel is ${own}, but the ${what} of ${other}.`);
    }
  }
  if (config && !config.isComplete) {
    notes.push(
      "The configuration is a defconfig, a fragment or cut short, so options that it leaves out may be on. Give the build's .config or /proc/config.gz.",
    );
  }
  return notes;
}
