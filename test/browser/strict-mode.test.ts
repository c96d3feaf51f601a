import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "vite";
import { beforeAll, expect, it } from "vitest";
import { root } from "../support/cli.js";
import { viewerPages } from "./viewer-page.js";

const { file, open } = viewerPages();

beforeAll(async () => {
  const [{ output }] = await build({
    configFile: false,
    logLevel: "error",
    // StrictMode does nothing in React's production build.
    define: { "process.env.NODE_ENV": '"development"' },
    build: {
      write: false,
      minify: false,
      lib: { entry: join(root, "test/browser/strict-mode-app.ts"), formats: ["iife"], name: "app" },
    },
  });
  file("app.js", output[0].code);
  file("app.html", '<!doctype html><meta charset="utf-8"><body><script src="app.js"></script>');
});

it.each(["root", "invoked"])(
  "a core that is %s survives StrictMode, and ends with its component",
  async (app) => {
    const { page, expectText } = await open(`${pathToFileURL(file("app.html"))}#${app}`);
    await expectText("h1, p").toBe("pending: uart|deferred-pending|bound");
    await page.getByRole("button").click();
    await expectText("h1, p").toBe("pending: |bound|bound");
    expect(await page.evaluate("seen")).toEqual({ mounts: 2, probes: 1, held: 1 });
    await page.evaluate("unmount()");
    expect(await page.evaluate("seen.held")).toBe(0);
  },
);
