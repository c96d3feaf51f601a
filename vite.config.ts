import { readFileSync } from "node:fs";
import { defineConfig, type EnvironmentOptions, type Rollup } from "vite";

/** The licences of the packages in a bundle have to go wherever it goes. */
function licencesIn({ moduleIds }: Rollup.RenderedChunk): string {
  const folders = new Set(moduleIds.flatMap((id) => /^.*node_modules\/[^/]+/.exec(id) ?? []));
  return [...folders]
    .map((folder) => {
      const licence = readFileSync(`${folder}/LICENSE`, "utf8").replaceAll("\r", "");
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

export default defineConfig({
  publicDir: false,
  logLevel: "warn",
  builder: {},
  environments: {
    client: page("viewer", "src/viewer/app/main.ts"),
    paste: page("paste", "src/viewer/app/paste/main.ts"),
  },
});
