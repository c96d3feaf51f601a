import { defineConfig } from "vitest/config";

// Node parses these certificates at every start, which can take longer than the command that a test runs.
delete process.env.NODE_EXTRA_CA_CERTS;

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    exclude: ["**/node_modules/**", "test/browser/**", "test/install/**"],
    maxWorkers: "100%",
    // Only a hang should fail on time: speed is measured by the benchmarks.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
