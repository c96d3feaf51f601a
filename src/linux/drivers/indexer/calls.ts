import { classOfCall } from "./classes.js";

/** The last part of the name of a function that registers, sets up or looks for something, where it is called or defined. */
const VERB =
  /(?:register|add|create|probe|bind(?=\()|init|populate|start|compatible|device_alloc|set_chip)\w*\((?!\))/g;

/** A driver may give a library's function as its own. */
const PROBE_MEMBER = /\t\.probe\s*=\s*(\w*probe\w*)/g;

/** A function that may do a driver's probing for it. */
export const SETS_UP = /probe|_init$|_bind$|register/;
export const POPULATES = /^(devm_)?of_platform_(default_)?populate$/;
export const JOINS = /^component_(add(_typed)?|master_add_with_match)$|^drm_of_component_probe$/;

/** Whether a call tells anything about what a driver does. */
export const isTelling = (name: string): boolean =>
  SETS_UP.test(name) || POPULATES.test(name) || JOINS.test(name) || classOfCall(name) !== undefined;

const isWordCharacter = (code: number) =>
  code === 95 || (code >= 97 && code <= 122) || (code >= 48 && code <= 57) || (code >= 65 && code <= 90);

export interface Calls {
  /** The functions of that kind that a file calls. */
  readonly called: readonly string[];
  /** Those that it defines for other files. */
  readonly offered: readonly string[];
}

export function callsIn(text: string): Calls {
  const [called, offered, own] = [new Set<string>(), new Set<string>(), new Set<string>()];
  for (const { 0: tail, index } of text.matchAll(VERB)) {
    let start = index;
    while (isWordCharacter(text.charCodeAt(start - 1))) start--;
    const name = text.slice(start, index + tail.length - 1);
    const line = text.lastIndexOf("\n", start) + 1;
    if (!isWordCharacter(text.charCodeAt(line))) called.add(name);
    else if (text.startsWith("static", line) || line === start) own.add(name);
    else offered.add(name);
  }
  for (const [, name = ""] of text.matchAll(PROBE_MEMBER)) called.add(name);
  return { called: [...called].filter((name) => !own.has(name)), offered: [...offered] };
}
