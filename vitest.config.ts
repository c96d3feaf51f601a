import { join, relative } from "node:path";
import { defineConfig, type Plugin } from "vitest/config";

// Node parses these certificates at every start, which can take longer than the command that a test runs.
delete process.env.NODE_EXTRA_CA_CERTS;

const root = import.meta.dirname;

/**
 * `npm test` has just compiled the sources, so its tests import dist/, which Node loads by itself. That saves
 * transforming them, and Vitest's getter on each use of an import. `npx vitest` runs the sources as they are.
 */
const compiled: Plugin = {
  name: "compiled",
  enforce: "pre",
  resolveId(source, importer = "") {
    const path = relative(root, source.startsWith(".") ? join(importer, "..", source) : source);
    return /^(src|machines)\b.*\.[jt]s$/.test(path)
      ? join(root, "dist", path.replace(/ts$/, "js"))
      : undefined;
  },
};

export default defineConfig({
  plugins: process.env.npm_lifecycle_event === "test" ? [compiled] : [],
  test: {
    include: ["test/**/*.test.ts"],
    exclude: ["**/node_modules/**", "test/browser/**", "test/install/**"],
    maxWorkers: "100%",
    // A worker keeps its modules from file to file, so a test puts back any global that it changes.
    isolate: false,
    server: { deps: { external: [/\/dist\/(src|machines)\//] } },
    // The model makes much short-lived garbage, which a larger young generation collects less often. Every
    // core has a worker already, so threads for the collector only add to the work.
    execArgv: ["--single-threaded-gc", "--min-semi-space-size=32", "--max-semi-space-size=32"],
    // Only a hang should fail on time: speed is measured by the benchmarks.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
