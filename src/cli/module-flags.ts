import { Option } from "commander";

/** Gathers the values of a flag that may be repeated, or hold a list as `modprobe.blacklist=` does. A path stays whole. */
export const moduleNames = (text: string, earlier: string[] = []): string[] => [
  ...earlier,
  ...(text.startsWith("/") ? [text] : text.split(/[\s,]+/).filter(Boolean)),
];

export const blacklistFlag = (): Option =>
  new Option("--blacklist <module>", "for a tree: this module never loads (repeatable)").argParser(
    moduleNames,
  );
