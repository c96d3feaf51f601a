/** A Linux source tree. Paths are relative to its top, with `/` between their parts. */
export interface SourceTree {
  /** Every `Makefile` and `Kbuild`, sorted. */
  makefiles(): readonly string[];
  /** Every binding in `Documentation/devicetree/bindings`. */
  bindings(): readonly string[];
  /** A file's text, or nothing if there is no such file. */
  read(path: string): string | undefined;
}

export const folderOf = (path: string): string => path.slice(0, Math.max(0, path.lastIndexOf("/")));

/** Joins paths, and takes out `.`, `..` and empty parts. */
export function joinPath(...paths: string[]): string {
  const parts: string[] = [];
  for (const part of paths.join("/").split("/")) {
    if (part === "..") parts.pop();
    else if (part !== "" && part !== ".") parts.push(part);
  }
  return parts.join("/");
}

const ARCH_OPTIONS: Record<string, string> = { powerpc: "PPC", sh: "SUPERH", um: "UML" };

/** The option that is on in every kernel that can use a file of `arch/`. */
export function archOption(path: string): string | undefined {
  const arch = /^arch\/(\w+)(?:\/|$)/.exec(path)?.[1];
  return arch && arch !== "Kconfig" ? (ARCH_OPTIONS[arch] ?? arch.toUpperCase()) : undefined;
}

/** Adds to the list under a key. */
export function append<K, V>(lists: Map<K, V[]>, key: K, ...values: V[]): void {
  const list = lists.get(key);
  if (list) list.push(...values);
  else lists.set(key, values);
}
