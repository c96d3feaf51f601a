import type { TreeNode } from "../devicetree/tree.js";
import { aliasTable, builtinAliases, builtinNames } from "./alias-table.js";
import { type Modalias, modaliases } from "./modalias.js";

/** The text of the index files in /lib/modules/RELEASE. */
export interface ModuleFiles {
  /** `modules.alias` */
  readonly alias: string;
  /** `modules.builtin` */
  readonly builtin?: string | undefined;
  /** `modules.builtin.modinfo` */
  readonly builtinModinfo?: string | undefined;
}

export interface ModuleMatch {
  /** As `modprobe` and `lsmod` spell it, with `_` for `-`. */
  readonly module: string;
  readonly builtIn: boolean;
  /** The pattern that matched. */
  readonly alias: string;
}

export interface ModuleIndex {
  /**
   * The modules whose aliases match a node, the most specific `compatible` first. `bus` adds that bus's
   * own aliases. No match proves nothing: most built-in drivers list no aliases.
   */
  modulesFor(node: TreeNode, bus?: string): ModuleMatch[];
  /** The modules for one modalias, such as `platform:cpufreq-dt`. */
  modulesForAlias(modalias: string): ModuleMatch[];
  isBuiltIn(module: string): boolean;
}

/** Each file is parsed when it is first needed. */
export function readModuleIndex(files: ModuleFiles): ModuleIndex {
  const loadable = aliasTable(() => files.alias);
  const builtIn = aliasTable(() => builtinAliases(files.builtinModinfo ?? ""));
  let names: ReadonlySet<string> | undefined;

  function lookUp(candidates: readonly Modalias[]): ModuleMatch[] {
    const matches = candidates.flatMap((modalias) => [
      ...builtIn(modalias).map((match) => ({ ...match, builtIn: true })),
      ...loadable(modalias).map((match) => ({ ...match, builtIn: false })),
    ]);
    const byModule = new Map<string, ModuleMatch>();
    for (const match of matches) {
      if (!byModule.has(match.module)) byModule.set(match.module, match);
    }
    return [...byModule.values()];
  }

  return {
    modulesFor: (node, bus) => lookUp(modaliases(node, bus)),
    modulesForAlias: (modalias) => lookUp([{ text: modalias }]),
    isBuiltIn(module) {
      names ??= builtinNames(files.builtin ?? "");
      return names.has(module.replaceAll("-", "_"));
    },
  };
}
