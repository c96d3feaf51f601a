import type { TreeNode } from "../devicetree/tree.js";
import { aliasTable, builtinAliases, type Modalias } from "./alias-table.js";
import { bindingCompatibles, busIds, type DeviceIdentity, identityOf } from "./device-ids.js";

/** The text of the index files in /lib/modules/RELEASE. */
export interface ModuleFiles {
  /** `modules.alias` */
  readonly alias: string;
  /** `modules.builtin` */
  readonly builtin?: string | undefined;
  /** `modules.builtin.modinfo` */
  readonly builtinModinfo?: string | undefined;
  /** `modules.dep`, or else `modules.order`. */
  readonly dep?: string | undefined;
  /** `modules.softdep` */
  readonly softdep?: string | undefined;
  /** The files of `modprobe.d`, joined. */
  readonly modprobe?: string | undefined;
  readonly release?: string | undefined;
}

export interface ModuleMatch {
  /** As `modprobe` and `lsmod` spell it, with `_` for `-`. */
  readonly module: string;
  readonly builtIn: boolean;
  /** The pattern that matched. */
  readonly alias: string;
  /** What it matched: a `compatible`, or a whole modalias. */
  readonly id: string;
}

export interface ModuleIndex {
  readonly release: string | undefined;
  /** Whether it lists all modules, the built-in ones too. */
  readonly isComplete: boolean;
  /** The modules that `modprobe.d` keeps from loading. */
  readonly blacklist: readonly string[];
  /**
   * The modules whose aliases match a node, the most specific `compatible` first. `bus` adds that bus's
   * own aliases. No match proves nothing: most built-in drivers list no aliases.
   */
  modulesFor(node: TreeNode, bus?: string): ModuleMatch[];
  modulesForDevice(device: DeviceIdentity): ModuleMatch[];
  /** The modules for one modalias, such as `platform:cpufreq-dt`. */
  modulesForAlias(modalias: string): ModuleMatch[];
  isBuiltIn(module: string): boolean;
  isLoadable(module: string): boolean;
  /** The modules or aliases that are loaded along with it. Nothing if the index does not tell. */
  softDependencies(module: string): readonly string[] | undefined;
}

/** In a module's name, `-` and `_` are the same. */
export const moduleName = (name: string): string => name.replaceAll("-", "_");

const modulesIn = (paths: string) =>
  [...paths.matchAll(/(?<![^\s/])([^\s/]+)\.ko\b/g)].map(([, name = ""]) => moduleName(name));

/** What follows each module's name on the lines of a modprobe configuration that give this command. */
function commands(text: string, command: string): [module: string, rest: string][] {
  const line = new RegExp(`^[ \\t]*${command}[ \\t]+([^\\s#]+)([^#\\n]*)`, "gm");
  return [...text.replace(/\\\n/g, " ").matchAll(line)].map(([, name = "", rest = ""]) => [
    moduleName(name),
    rest,
  ]);
}

/** The modules that a modprobe configuration blacklists, or replaces with a command that does nothing. */
export function blacklistIn(modprobe: string): string[] {
  const stubs = commands(modprobe, "install").filter(([, command]) =>
    /^\s*\S*\b(true|false)\s*$/.test(command),
  );
  return [...commands(modprobe, "blacklist"), ...stubs].map(([module]) => module);
}

/** `of_modalias()` joins all `compatible` strings; here each has its own, so that a more specific one ranks higher. */
function modaliases(device: DeviceIdentity): Modalias[] {
  const start = `of:N${device.name ?? ""}T${device.type ?? "(null)"}C`;
  const keys = bindingCompatibles(device).map((each) => each.replaceAll(" ", "_"));
  const ids = busIds(device).map((id) =>
    id.replace(/^amba:(.*)/, (_, hex: string) => `amba:d${hex.toUpperCase()}`),
  );
  return [...keys.map((key) => ({ text: start + key, key })), ...ids.map((text) => ({ text, key: text }))];
}

function once<T>(make: () => T): () => T {
  let value: T | undefined;
  return () => (value ??= make());
}

/** Each file is parsed when it is first needed. */
export function readModuleIndex(files: ModuleFiles): ModuleIndex {
  const { dep = "", modprobe = "" } = files;
  const loadable = aliasTable(() => files.alias);
  const builtIn = aliasTable(() => builtinAliases(files.builtinModinfo ?? ""));
  const builtInNames = once(() => new Set(modulesIn(files.builtin ?? "")));
  const loadableNames = once(
    () => new Set(dep.split("\n").map((line) => modulesIn(line.split(":")[0] ?? "")[0])),
  );
  const soft = once(() => commands(`${files.softdep ?? ""}\n${modprobe}`, "softdep"));

  function lookUp(candidates: readonly Modalias[]): ModuleMatch[] {
    const byModule = new Map<string, ModuleMatch>();
    for (const modalias of candidates) {
      for (const table of [builtIn, loadable]) {
        for (const { alias, module: name } of table(modalias)) {
          const [module, id] = [moduleName(name), modalias.key ?? modalias.text];
          if (!byModule.has(module)) byModule.set(module, { alias, module, builtIn: table === builtIn, id });
        }
      }
    }
    return [...byModule.values()];
  }

  return {
    release: files.release,
    isComplete: files.dep !== undefined && files.builtin !== undefined,
    blacklist: blacklistIn(modprobe),
    modulesFor: (node, bus) => lookUp(modaliases(identityOf(node, bus))),
    modulesForDevice: (device) => lookUp(modaliases(device)),
    modulesForAlias: (modalias) => lookUp([{ text: modalias }]),
    isBuiltIn: (module) => builtInNames().has(moduleName(module)),
    isLoadable: (module) => loadableNames().has(moduleName(module)),
    softDependencies(module) {
      const lines = soft().filter(([name]) => name === moduleName(module));
      if (lines.length === 0 && files.softdep === undefined) return undefined;
      return lines.flatMap(([, rest]) => rest.split(/\s+/).filter((word) => word && !word.endsWith(":")));
    },
  };
}
