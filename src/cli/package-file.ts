import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";

/** The package finds itself by name, since this code runs both from its own file and from the bundled command. */
export const readPackageFile = (path: string): string =>
  readFileSync(join(createRequire(import.meta.url).resolve("reprobe/package.json"), "..", path), "utf8");
