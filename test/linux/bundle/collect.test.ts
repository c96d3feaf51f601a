import { execFileSync } from "node:child_process";
import { lstatSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { readBundle } from "../../../src/linux/bundle/read-bundle.js";
import { COLLECT_SCRIPT } from "../../../src/linux/bundle/script.js";
import { reprobe, scratchFolder } from "../../support/cli.js";
import { collect, mockBoard } from "./mock-board.js";

const scratch = scratchFolder();
const board = (name) => mockBoard(scratch.file(name));
const read = (text) => readBundle([text], () => {});
const why = (bundle) => reprobe(["why", "-", "--json"], { input: bundle });

const CAUSE = {
  kind: "no-driver",
  device: "2000.pwm",
  node: "/pwm@2000",
  blocks: ["backlight", "panel"],
  certainty: "proven",
};

function listing(folder) {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    return [[path, lstatSync(path).mtimeMs], ...(entry.isDirectory() ? listing(path) : [])];
  });
}

describe("the script", () => {
  it("is what the command prints", () => {
    expect(reprobe(["collect"])).toMatchObject({ status: 0, stdout: COLLECT_SCRIPT });
  });

  it("gathers bindings, links and modules, and changes nothing", () => {
    const root = board("whole");
    const before = listing(root);
    const { status, stdout, stderr } = collect(root);
    expect({ status, stderr, after: listing(root) }).toEqual({ status: 0, stderr: "", after: before });
    const { devices, links, modules } = read(stdout).sysfs;
    expect(devices.map(({ name }) => name)).toContain("Fixed MDIO bus.0");
    expect(devices[0]).toMatchObject({
      bus: "platform",
      name: "1000.gpio",
      driver: "acme-gpio",
      node: "/gpio@1000",
      modalias: "platform:1000.gpio",
    });
    expect(links).toMatchObject([
      { supplier: "backlight", consumer: "panel", status: "dormant", syncStateOnly: false },
    ]);
    expect(modules).toEqual(["acme_gpio"]);
  });

  it("does not wait for the lock of a device whose probe never returned", () => {
    const root = board("hung");
    // Like the real file under a held lock, a pipe with no writer blocks whoever opens it.
    execFileSync("mkfifo", [join(root, "sys/devices/platform/1000.gpio/waiting_for_supplier")]);
    expect(collect(root).stdout).toContain("@@ end");
  });

  it("falls back on od where there is no base64", () => {
    const root = board("no-base64");
    writeFileSync(join(root, "bin/base64"), "#!/bin/sh\nexit 127\n", { mode: 0o755 });
    const { stdout } = collect(root);
    expect(stdout).toContain("@@ dtb hex");
    expect(why(stdout).json().causes).toMatchObject([CAUSE]);
  });

  it("falls back on /proc/device-tree where the blob cannot be read", () => {
    const root = board("no-blob");
    rmSync(join(root, "sys/firmware/fdt"));
    expect(read(collect(root).stdout).tree.nodeAt("/pwm@2000").properties.get("compatible")).toHaveLength(9);
  });

  it("says how to get the deferred list when debugfs is not mounted, and goes on", () => {
    const root = board("no-debugfs");
    rmSync(join(root, "d"), { recursive: true });
    const { stdout, stderr } = collect(root);
    expect(stderr).toContain("mount -t debugfs");
    expect(why(stdout).stderr).toContain("has no devices_deferred");
    expect(why(stdout).json().causes).toMatchObject([{ device: "2000.pwm" }]);
  });
});

describe("a bundle", () => {
  const bundle = collect(board("bundle")).stdout;

  it("settles what the log leaves open", () => {
    expect(why(bundle).json()).toMatchObject({ causes: [CAUSE], unexplained: [] });
  });

  it("survives a serial console: an echo, stamps, CRLF and a kernel message in the middle", () => {
    const noisy = `# sh collect.sh\n${bundle.replace("@@ dtb base64\n", "$&[   99.000000] random: crng init done\n")}# `;
    const captured = noisy
      .split("\n")
      .map((line) => `[2026-03-03 10:00:02.900] ${line}`)
      .join("\r\n");
    expect(why(captured).json().causes).toMatchObject([CAUSE]);
  });

  it.each([
    ["cut short", bundle.slice(0, -10), /line \d+: this bundle is cut short/],
    ["of a newer version", bundle.replace("bundle 1", "bundle 2"), /line 1: .*only version 1 is known/],
    [
      "short of a line of its tree",
      bundle.replace(/(@@ dtb base64\n.*\n).*\n/, "$1"),
      /the tree in this bundle is damaged/,
    ],
  ])("is refused when it is %s", (_, text, message) => {
    expect(why(text)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringMatching(message) });
  });
});
