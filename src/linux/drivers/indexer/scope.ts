import { type Macro, type MacroLookup, macrosIn } from "./macros.js";
import { archOption, folderOf, joinPath, type SourceTree } from "./source-tree.js";

/** What a C file sees through its `#include`s. */
export interface Scope {
  /** In the file and the driver's own headers. */
  readonly ownMacro: MacroLookup;
  /** Also in the kernel's headers that those include, and one step further. */
  readonly macro: MacroLookup;
  /** The text of the header that defines an id table. */
  headerWithTable(variable: string): string | undefined;
}

interface Header {
  readonly path: string;
  readonly macros: Map<string, Macro>;
  readonly tables: readonly string[];
  readonly includes: readonly string[];
}

const INCLUDE = /#[ \t]*include[ \t]*([<"])([^>"\n]+)/g;
const TABLE = /_device_id\s+(\w+)\[\][\w\s]*=/g;

/** The files that the `#include`s of a text may mean. */
export function includedBy(path: string, text: string): string[] {
  const folder = folderOf(path);
  const near = [folder, `${folder}/..`, `${folder}/include`];
  const far = archOption(path) ? ["include", `${path.split("/", 2).join("/")}/include`] : ["include"];
  return [...text.matchAll(INCLUDE)].flatMap(([, quote, name = ""]) =>
    (quote === '"' ? near : far).map((each) => joinPath(each, name)),
  );
}

const isKernels = (path: string) => /^(arch\/\w+\/)?include\//.test(path);

/** Gives each file its scope. A header is read only when a name is not found without it, and once. */
export function scopes(tree: SourceTree): (path: string, text: string, module: string) => Scope {
  const headers = new Map<string, Header>();
  const parse = (path: string, text: string): Header => ({
    path,
    macros: macrosIn(text),
    tables: [...text.matchAll(TABLE)].map(([, name = ""]) => name),
    includes: includedBy(path, text),
  });
  function header(path: string): Header {
    const found = headers.get(path) ?? parse(path, tree.read(path) ?? "");
    headers.set(path, found);
    return found;
  }

  return (path, text, module) => {
    let own: Header | undefined;
    /** The file, its own headers, and then so many layers of the kernel's. */
    function* visible(layers: number): Generator<Header> {
      own ??= parse(path, text);
      yield own;
      const paths = new Set(own.includes);
      for (const each of paths) {
        if (isKernels(each)) continue;
        yield header(each);
        for (const next of header(each).includes) paths.add(next);
      }
      let layer = [...paths].filter(isKernels);
      for (let left = layers; left > 0; left--) {
        for (const each of layer) yield header(each);
        layer = left > 1 ? layer.flatMap((each) => header(each).includes) : [];
      }
    }
    function lookUp(name: string, layers: number): Macro | undefined {
      if (name === "KBUILD_MODNAME") return { parameters: undefined, body: `"${module}"` };
      for (const { macros } of visible(layers)) if (macros.has(name)) return macros.get(name);
      return undefined;
    }
    return {
      ownMacro: (name) => lookUp(name, 0),
      macro: (name) => lookUp(name, /[a-z]/.test(name) ? 1 : 2),
      headerWithTable(variable) {
        for (const each of visible(1)) if (each.tables.includes(variable)) return tree.read(each.path);
        return undefined;
      },
    };
  };
}
