import { BUNDLE_MARK } from "../linux/bundle/script.js";
import { fileIn } from "../linux/bundle/sections.js";
import { type KernelConfig, readConfig } from "../linux/drivers/kernel-config.js";
import { InputError, inFile } from "../text/input-error.js";
import { decodeText } from "../text/text.js";
import { openInput } from "./input-file.js";

const MAX_CONFIG_BYTES = 64 << 20;

/** The whole reader of bundles would slow every start. Whatever a console puts before a line is dropped here too. */
function configInBundle(bundle: string): string {
  const heading = [...bundle.matchAll(/@@ (config (?:base64|hex))\s/g)].at(-1);
  const [body = ""] = heading ? bundle.slice(heading.index + heading[0].length).split("@@ ", 1) : [];
  const rows = body.split("\n").slice(0, -1);
  const lines = rows.map((row, line) => ({ text: row.trim().split(/\s/).at(-1) ?? "", line }));
  const bytes = fileIn(new Map([[heading?.[1] ?? "", { start: 1, lines }]]), "config");
  if (!bytes) throw new InputError("this bundle has no kernel configuration; give the build's .config");
  return decodeText(bytes);
}

/** Reads a `.config`, a `config.gz`, a defconfig, a fragment, or the configuration in a `collect` bundle. */
export function loadConfig(path: string): KernelConfig {
  const input = openInput(path);
  return inFile(input.name, () => {
    const text = decodeText(input.bytes(MAX_CONFIG_BYTES));
    return readConfig(text.includes(`@@ ${BUNDLE_MARK} `) ? configInBundle(text) : text);
  });
}
