import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { type ModuleIndex, readModuleIndex } from "../linux/drivers/module-index.js";
import { InputError } from "../text/input-error.js";
import { decodeText } from "../text/text.js";
import { fileError } from "./file-error.js";
import { openInput } from "./input-file.js";

const ALIASES = "modules.alias";
const MAX_INDEX_BYTES = 64 << 20;

/** Where the folders of releases may be, seen from the folder that the user gave. */
const RELEASE_HOMES = [".", "modules", "lib/modules", "usr/lib/modules"];

const isFolder = (path: string) => existsSync(path) && statSync(path).isDirectory();

/** Every folder with a module index that `path` may mean. */
function indexFolders(path: string): string[] {
  try {
    if (!statSync(path).isDirectory()) return basename(path).startsWith("modules.") ? [dirname(path)] : [];
    if (existsSync(join(path, ALIASES))) return [path];
    const releasesIn = (home: string) =>
      readdirSync(home)
        .map((release) => join(home, release))
        .filter((folder) => existsSync(join(folder, ALIASES)));
    const homes = RELEASE_HOMES.map((home) => join(path, home)).filter(isFolder);
    return homes.map(releasesIn).find((folders) => folders.length > 0) ?? [];
  } catch (error) {
    throw fileError(error, path);
  }
}

/** Whether `path` is a folder in which `loadModules` finds an index. */
export const isModulesFolder = (path: string): boolean => isFolder(path) && indexFolders(path).length > 0;

/**
 * Reads the module index in a folder, in its `RELEASE` or in its `lib/modules/RELEASE`. Among several
 * releases, `release` picks one.
 */
export function loadModules(path: string, release?: string): ModuleIndex {
  const found = indexFolders(path);
  const folder = found.length === 1 ? found[0] : found.find((each) => basename(each) === release);
  if (folder === undefined) {
    const reason =
      found.length === 0
        ? `no ${ALIASES} here or in lib/modules/RELEASE below; depmod writes one`
        : `this holds the modules of several kernels; name one of them: ${found.join(", ")}`;
    throw new InputError(reason, { file: path });
  }
  const read = (name: string) => decodeText(openInput(join(folder, name)).bytes(MAX_INDEX_BYTES));
  const readIfThere = (name: string) => (existsSync(join(folder, name)) ? read(name) : undefined);
  const alias = read(ALIASES);
  if (/^[ \t]*[^#\s]/m.test(alias) && !/^[ \t]*alias[ \t]/m.test(alias)) {
    throw new InputError('no line has the form "alias PATTERN MODULE"', { file: join(folder, ALIASES) });
  }
  return readModuleIndex({
    alias,
    builtin: readIfThere("modules.builtin"),
    builtinModinfo: readIfThere("modules.builtin.modinfo"),
  });
}
