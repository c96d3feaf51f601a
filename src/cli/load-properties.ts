import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { Properties } from "../model/check/properties.js";
import { InputError } from "../text/input-error.js";
import { openInput } from "./input-file.js";

/** Imports the user's module, which exports `invariants`, `sometimes` or both. */
export async function loadProperties(path: string): Promise<Properties> {
  // So that a missing file is reported like any other, and no output replaces this one.
  openInput(path).bytes();
  const { invariants, sometimes } = await import(pathToFileURL(resolve(path)).href).catch(
    (error: unknown) => {
      throw new InputError(`cannot be imported: ${error instanceof Error ? error.message : error}`, {
        file: path,
      });
    },
  );
  const all = Object.values({ ...invariants, ...sometimes });
  if (all.length === 0 || all.some((property) => typeof property !== "function")) {
    throw new InputError('expected export const invariants = { "a name": (state) => true or false }', {
      file: path,
    });
  }
  return { invariants, sometimes };
}
