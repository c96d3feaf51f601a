import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { beforeAll, describe, expect, it } from "vitest";
import { reprobe, root } from "../support/cli.js";
import { startViewer } from "../viewer/serving.js";
import { viewerPages } from "./viewer-page.js";

const { written, open } = viewerPages();
const [LOG, TREE] = ["dmesg.txt", "board.dtb"].map((name) => join(root, "docs/examples", name));
const log = readFileSync(LOG, "utf8");
const verdictOf = (...args) => reprobe(["why", ...args]).stdout.match(/^error\[.*/m)[0];
let url: string;
beforeAll(() => {
  url = written();
});

async function drop(page, name, bytes) {
  const dataTransfer = await page.evaluateHandle(
    ([name, bytes]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([new Uint8Array(bytes)], name));
      return transfer;
    },
    [name, [...bytes]],
  );
  await page.dispatchEvent("h1", "drop", { dataTransfer });
}

describe("the page that view writes for no file", () => {
  it("diagnoses a paste offline as why does, and again as files are dropped and removed", async () => {
    const { page, expectText, requests } = await open(url, { offline: true });
    await page.getByRole("textbox").fill(log);
    await expectText(".answer").toContain(verdictOf(LOG));
    await drop(page, "board.dtb", readFileSync(TREE));
    await expectText(".answer").toContain(verdictOf(LOG, "--dtb", TREE));
    await page.getByRole("button", { name: "Remove board.dtb" }).click();
    await expectText(".answer").toContain(verdictOf(LOG));
    expect(requests.filter((each) => !/^(data|blob):/.test(each))).toEqual([url]);
  });

  it("takes a bundle and a gzipped config from the file picker", async () => {
    const bundle = join(root, "test/fixtures/bundles/version-1.txt");
    const { page, expectText } = await open(url);
    await page.locator("input[type=file]").setInputFiles([
      { name: "bundle.txt", mimeType: "text/plain", buffer: readFileSync(bundle) },
      { name: "config.gz", mimeType: "application/gzip", buffer: gzipSync("CONFIG_OF=y\n") },
    ]);
    await expectText(".chips li").toBe("bundle.txt|config.gz");
    await expectText(".answer").toContain(verdictOf(bundle));
  });

  it("goes on to the viewer, and back to the paste, whose keys are then its own again", async () => {
    const { page, expectText } = await open(url);
    await page.getByRole("textbox").fill(log);
    await page.getByRole("button", { name: "Step through this boot" }).click();
    await expectText(".verdict h1").toMatch(/devices are stuck/);
    await page.getByRole("button", { name: "The log and the report" }).click();
    await page.getByRole("textbox").press("Control+End");
    await page.getByRole("textbox").pressSequentially("s d");
    expect(await page.getByRole("textbox").inputValue()).toBe(`${log}s d`);
    expect(await page.locator(".timeline").count()).toBe(0);
  });

  it("says what is wrong with text that is no log, and keeps markup as text", async () => {
    const { page, expectText } = await open(url);
    await page.getByRole("textbox").fill("Dear all,\nit does not boot.\n");
    await expectText(".answer [role=alert]").toContain("paste: no kernel messages here");
    await page
      .getByRole("textbox")
      .fill('platform leds: deferred probe pending: leds-gpio: <img src=x onerror="alert(1)">');
    await expectText(".answer").toContain("<img src=x");
    expect(await page.locator("img").count()).toBe(0);
  });
});

it("is also what view serves for no file", async () => {
  const { page, expectText } = await open(await startViewer([]).url);
  await page.getByRole("textbox").fill(log);
  await expectText(".answer").toContain(verdictOf(LOG));
});
