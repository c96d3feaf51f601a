import { appendFileSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { afterEach, describe, expect, it, vi } from "vitest";
import { loadKernel } from "../../../src/cli/load-catalogue.js";
import { matchReport, matchText } from "../../../src/linux/drivers/match-report.js";
import { scratchFolder } from "../../support/cli.js";
import { ACME_LINUX, driverFor, wholeConfig } from "./acme-linux.js";

const scratch = scratchFolder();

function folderOf(name, files) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(scratch.path, name, path)), { recursive: true });
    writeFileSync(join(scratch.path, name, path), content);
  }
  return join(scratch.path, name);
}

afterEach(() => vi.unstubAllEnvs());

describe("--source", () => {
  function sourceWithCache(name) {
    vi.stubEnv("XDG_CACHE_HOME", scratch.file(`${name}-cache`));
    const source = folderOf(name, ACME_LINUX);
    loadKernel({ source });
    const home = scratch.file(`${name}-cache/reprobe`);
    return { source, cache: join(home, readdirSync(home)[0]) };
  }

  it("comes from the cache until a file of the tree changes", () => {
    const { source, cache } = sourceWithCache("changing");
    writeFileSync(cache, readFileSync(cache, "utf8").replace("V6.12.3", "V6.12.4"));
    expect(loadKernel({ source }).catalogue.version).toBe("6.12.4");

    writeFileSync(join(source, "drivers/new.c"), driverFor("new", "acme,new"));
    appendFileSync(join(source, "drivers/Makefile"), "obj-m += new.o\n");
    expect(loadKernel({ source }).driversNamed("new")).toMatchObject([{ status: "module" }]);
  });

  it("follows a folder that is linked into the tree", () => {
    const { source } = sourceWithCache("linking");
    const vendor = folderOf("vendor", { Kbuild: "obj-y += own.o\n", "own.c": driverFor("own", "acme,own") });
    symlinkSync(vendor, join(source, "drivers/vendor"));
    appendFileSync(join(source, "drivers/Makefile"), "obj-y += vendor/\n");
    expect(loadKernel({ source }).driversNamed("own")).toMatchObject([{ status: "built-in" }]);
  });

  it("is indexed again if the cache is damaged", () => {
    const { source, cache } = sourceWithCache("damaged");
    writeFileSync(cache, '{"stamps": [');
    expect(loadKernel({ source }).catalogue.version).toBe("6.12.3");
  });

  it("refuses a folder that is no source tree", () => {
    const source = folderOf("other", { Makefile: "all:\n" });
    expect(() => loadKernel({ source })).toThrow(`${source}: this is not the top of a Linux source tree`);
    expect(() => loadKernel({ source: `${source}/none` })).toThrow("no such file or folder");
  });

  it("gives --match its rows, with what to set and what was meant", () => {
    const { source } = sourceWithCache("matching");
    const config = scratch.file("config.gz", gzipSync(wholeConfig("PM8_I2C=m ARCH_ACME=y")));
    const report = matchReport(loadKernel({ source, config }), [
      "ACME0001",
      "acme,pm800",
      "acme,dsik",
      "acme,fuses",
    ]);
    expect(report).toMatchObject({
      drivers: [
        { match: "ACME0001", module: "acme_disk", config: ["CONFIG_DISK"], set: ["CONFIG_DISK=m"] },
        { match: "acme,pm800", module: "pm8_i2c", status: "module" },
      ],
      modules: ["pm8_i2c"],
      unmatched: [{ nearest: "acme,disk" }, { readBy: ["arch/arm/mach-acme/board.c"] }],
    });
    expect(matchText(report).join("\n")).toContain("not built: set CONFIG_DISK=m");
  });
});

describe("--modules", () => {
  const modules = folderOf("root", {
    "usr/lib/modules/6.12.3/modules.alias": "",
    "boot/config-6.12.3": wholeConfig("I2C=m"),
    "etc/modprobe.d/local.conf": "blacklist acme-disk\n",
    "usr/lib/modprobe.d/local.conf": "blacklist hidden\n",
    "usr/lib/modprobe.d/vendor.conf": "blacklist pm8_key # noisy\n",
  });

  it("brings the configuration and the blacklists of its file system", () => {
    const kernel = loadKernel({ modules });
    expect(kernel.config.value("CONFIG_I2C")).toBe("m");
    expect(kernel.modules.blacklist).toEqual(["acme_disk", "pm8_key"]);
  });

  it("gives way to --config", () => {
    const config = scratch.file("fragment", "CONFIG_I2C=y\n");
    expect(loadKernel({ modules, config }).config.value("CONFIG_I2C")).toBe("y");
  });
});

it("--config takes the configuration out of a bundle, whatever stands before its lines", () => {
  const packed = gzipSync(wholeConfig("I2C=m"))
    .toString("base64")
    .match(/.{1,76}/g);
  const bundle = (...lines) =>
    ["@@ reprobe-bundle 2", ...lines, "@@ end", ""].map((line) => `12:00:01 ${line}`).join("\r\n");
  const config = scratch.file("bundle", bundle("@@ config base64", ...packed));
  expect(loadKernel({ config }).config.value("CONFIG_I2C")).toBe("m");
  const bare = scratch.file("bare", bundle("@@ missing config"));
  expect(() => loadKernel({ config: bare })).toThrow(`${bare}: this bundle has no kernel configuration`);
});

it("--config names a file that is no configuration", () => {
  const config = scratch.file("notes", "hello\n");
  expect(() => loadKernel({ config })).toThrow(`${config}: this is no kernel configuration`);
});
