import * as z from "zod/mini";
import type { KernelOptions } from "../../../machines/profiles.js";
import { InputError } from "../../text/input-error.js";
import { didYouMean } from "../../text/nearest.js";
import { parseWith } from "./mistake.js";
import { kernelFields } from "./schema.js";

export interface RunOptions extends KernelOptions {
  /** Picks a random schedule, and always the same one. Without it, threads run as on one CPU. */
  readonly seed?: number | undefined;
}

const optionsSchema = z.object({
  ...kernelFields,
  without: z.optional(z.literal("trigger-count")),
  seed: z.optional(z.int().check(z.gte(0), z.lte(2 ** 32 - 1))),
});

/** The options that shape a run, and no others. */
export const checkOptions = (options: RunOptions): RunOptions => parseWith(optionsSchema, options);

/** A misspelt option would otherwise give a quietly different run. */
export function refuseOtherOptions(options: object, ...besides: string[]): void {
  const known = [...Object.keys(optionsSchema.shape), ...besides];
  const other = Object.keys(options).find((name) => !known.includes(name));
  if (other !== undefined)
    throw new InputError(`unknown option${didYouMean(other, known)}`, { place: other });
}
