import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { type ModuleIndex, readModuleIndex } from "../linux/drivers/module-index.js";
import { InputError } from "../text/input-error.js";
import { decodeText } from "../text/text.js";
import { fileError } from "./file-error.js";
import { openInput } from "./input-file.js";

const ALIASES = "modules.alias";
const MAX_INDEX_BYTES = 64 << 20;

/** Where the folders of releases may be, seen from the folder that the user gave. */
const RELEASE_HOMES = [".", "modules", "lib/modules", "usr/lib/modules"];
const MODPROBE_HOMES = ["etc/modprobe.d", "run/modprobe.d", "usr/lib/modprobe.d", "lib/modprobe.d"];

const isFile = (path: string) => existsSync(path) && statSync(path).isFile();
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

/** The folders above a module index, up to the root of its file system or package. */
function rootsOf(folder: string): string[] {
  const root = /^(.*?)\/(?:usr\/)?lib\/modules\/[^/]+$/.exec(resolve(folder))?.[1];
  return root === undefined ? [] : [`${root}/`];
}

const readText = (path: string) => decodeText(openInput(path).bytes(MAX_INDEX_BYTES));

/** As in modprobe, a file in an earlier folder hides one of the same name in a later one. */
function modprobeText(folder: string): string {
  const homes = rootsOf(folder).flatMap((root) => MODPROBE_HOMES.map((home) => join(root, home)));
  const files = new Map<string, string>();
  for (const home of [join(folder, "modprobe.d"), ...homes].filter(isFolder)) {
    for (const name of readdirSync(home).filter((each) => each.endsWith(".conf"))) {
      if (!files.has(name)) files.set(name, join(home, name));
    }
  }
  return [...files.values()].filter(isFile).map(readText).join("\n");
}

/** Where distributions and `make modules_install` leave the configuration of the kernel in a modules folder. */
export function configBeside(folder: string): string | undefined {
  const release = basename(resolve(folder));
  const inBoot = rootsOf(folder).map((root) => join(root, "boot", `config-${release}`));
  const inside = ["config", ".config", "config.gz", `config-${release}`, `../config-${release}`];
  // `build` is a link to a tree that may have been configured again since.
  return [...inside.map((name) => join(folder, name)), ...inBoot, join(folder, "build/.config")].find(isFile);
}

/**
 * Finds the module index in a folder, in its `RELEASE` or in its `lib/modules/RELEASE`. Among several
 * releases, `release` picks one.
 */
export function modulesFolder(path: string, release?: string): string {
  const found = indexFolders(path);
  const folder = found.length === 1 ? found[0] : found.find((each) => basename(each) === release);
  if (folder === undefined) {
    const reason =
      found.length === 0
        ? `no ${ALIASES} here or in lib/modules/RELEASE below; depmod writes one`
        : `this holds the modules of several kernels; name one of them: ${found.join(", ")}`;
    throw new InputError(reason, { file: path });
  }
  return folder;
}

/** Reads the module index that `path` means, with the blacklists of its file system. */
export function loadModules(path: string, release?: string): ModuleIndex {
  const folder = modulesFolder(path, release);
  const read = (name: string) => readText(join(folder, name));
  const readIfThere = (name: string) => (existsSync(join(folder, name)) ? read(name) : undefined);
  const alias = read(ALIASES);
  if (/^[ \t]*[^#\s]/m.test(alias) && !/^[ \t]*alias[ \t]/m.test(alias)) {
    throw new InputError('no line has the form "alias PATTERN MODULE"', { file: join(folder, ALIASES) });
  }
  return readModuleIndex({
    alias,
    builtin: readIfThere("modules.builtin"),
    builtinModinfo: readIfThere("modules.builtin.modinfo"),
    dep: readIfThere("modules.dep") ?? readIfThere("modules.order"),
    softdep: readIfThere("modules.softdep"),
    modprobe: modprobeText(folder),
    release: /^\d+\.\d+.*/.exec(basename(resolve(folder)))?.[0],
  });
}
