import { readdirSync, readFileSync } from "node:fs";
import { defineConfig, type EnvironmentOptions, type Plugin, type Rollup } from "vite";

/** The licences of the packages in a bundle have to go wherever it goes. */
function licencesIn({ moduleIds }: Rollup.RenderedChunk): string {
  const folders = new Set(moduleIds.flatMap((id) => /^.*node_modules\/[^/]+/.exec(id) ?? []));
  return [...folders]
    .map((folder) => {
      const licence = readFileSync(
        `${folder}/${readdirSync(folder).find((name) => /^licen[cs]e/i.test(name))}`,
        "utf8",
      ).replaceAll("\r", "");
      return `/*! Includes ${folder.split("/").at(-1)}.\n${licence}*/`;
    })
    .join("\n");
}

/** One script and one style sheet, which `reprobe view` puts inside its page. */
const page = (name: string, entry: string): EnvironmentOptions => ({
  consumer: "client",
  define: { "process.env.NODE_ENV": '"production"' },
  build: {
    outDir: "dist/viewer",
    emptyOutDir: false,
    rolldownOptions: { output: { postBanner: licencesIn } },
    lib: { entry, formats: ["iife"], name: "reprobe", fileName: () => `${name}.js`, cssFileName: name },
  },
});

/**
 * The command, in a few chunks of which each run loads only its own. Node takes longer to find and link some
 * hundred modules than reprobe takes to answer.
 */
const command: EnvironmentOptions = {
  consumer: "server",
  resolve: { noExternal: true, external: ["ws"] },
  build: {
    outDir: "dist/bin",
    target: "node20",
    minify: true,
    emitAssets: true,
    rolldownOptions: {
      input: "src/cli/main.ts",
      output: {
        format: "cjs",
        entryFileNames: "reprobe.cjs",
        chunkFileNames: "[name].cjs",
        postBanner: licencesIn,
      },
    },
  },
};

/** The command reads the catalogue as a file, which is quicker than having Node parse it as a script. */
const catalogueAsFile: Plugin = {
  name: "catalogue-as-file",
  applyToEnvironment: ({ name }) => name === "command",
  transform(code, id) {
    if (!id.endsWith("/shipped-text.ts")) return undefined;
    const source = new Function(`return ${code.slice(code.search(/`\\\n/), code.lastIndexOf("`") + 1)}`)();
    this.emitFile({ type: "asset", fileName: "catalogue.txt", source });
    return `import { readFileSync } from "node:fs";
      export const CATALOGUE = readFileSync(__dirname + "/catalogue.txt", "latin1");`;
  },
  enforce: "pre",
};

/** What few runs need and all would pay for. Its callers are synchronous, so they cannot use `import()`. */
const SELDOM_USED: Record<string, readonly string[]> = {
  "node:child_process": ["spawn", "spawnSync"],
  "node:module": ["createRequire"],
  "fflate/browser": ["Gunzip"],
  "./source-index.js": ["indexedSource"],
};

/** In the command, those functions are stand-ins, which load the real ones when they are called. */
const loadOnCall: Plugin = {
  name: "load-on-call",
  applyToEnvironment: ({ name }) => name === "command",
  async resolveId(source, importer) {
    if (!importer || !Object.hasOwn(SELDOM_USED, source)) return undefined;
    if (source.startsWith("node:")) return `\0lazy ${source} ${source}`;
    const { id } = (await this.resolve(source, importer)) ?? this.error(`${source} is not found`);
    const name = source.replace(/^\.\/|\.js$/g, "").replace("/", "-");
    this.emitFile({ type: "chunk", id, fileName: `${name}.cjs` });
    return `\0lazy ${source} ./${name}.cjs .js`;
  },
  load(id) {
    const [mark, source = "", file] = id.split(" ");
    if (mark !== "\0lazy") return undefined;
    const standIn = (name: string) => `export function ${name}(...args) {
      const real = module.require("${file}").${name};
      return new.target ? new real(...args) : real(...args);
    }`;
    return SELDOM_USED[source]?.map(standIn).join("\n");
  },
  enforce: "pre",
};

export default defineConfig({
  publicDir: false,
  logLevel: "warn",
  builder: {},
  plugins: [catalogueAsFile, loadOnCall],
  environments: {
    client: page("viewer", "src/viewer/app/main.ts"),
    command,
    paste: page("paste", "src/viewer/app/paste/main.ts"),
  },
});
