import { execFileSync, spawnSync } from "node:child_process";
import { lstatSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { readSources } from "../../../src/boot/read-sources.js";
import { diagnose } from "../../../src/boot.js";
import { readCapture } from "../../../src/linux/bundle/read-capture.js";
import { COLLECT_SCRIPT } from "../../../src/linux/bundle/script.js";
import { reprobe, scratchFolder } from "../../support/cli.js";
import { dtb } from "../../support/dtb.js";
import { collect, LIVE_TREE, mockBoard, TREE } from "./mock-board.js";

const scratch = scratchFolder();
const board = (name) => mockBoard(scratch.file(name));
const why = (bundle) => diagnose({ logs: [bundle] });
const evidenceOf = (content) => readSources([{ name: "bundle", content }]);
const pathsOf = ({ tree }) => tree.tree.nodes.map(({ path }) => path);

function read(text) {
  let found;
  const bundle = (each) => {
    found = each;
  };
  readCapture([text], { fact() {}, damage() {}, bundle });
  return found;
}

function without(root, ...programs) {
  for (const name of programs)
    writeFileSync(join(root, "bin", name), "#!/bin/sh\nexit 127\n", { mode: 0o755 });
  return root;
}

function listing(folder) {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    return [[path, lstatSync(path).mtimeMs], ...(entry.isDirectory() ? listing(path) : [])];
  });
}

const CAUSE = {
  kind: "no-driver",
  device: "2000.pwm",
  node: "/pwm@2000",
  blocks: ["backlight", "panel"],
  certainty: "proven",
};
const NODES = ["/", "/gpio@1000", "/pwm@2000", "/backlight", "/panel", "/__symbols__"];

describe("the script", () => {
  it("is what the command prints", () => {
    expect(reprobe(["collect"])).toMatchObject({ status: 0, stdout: COLLECT_SCRIPT });
  });

  it("gathers bindings, links, modules, blacklists and the config, and changes nothing", () => {
    const root = board("whole");
    const before = listing(root);
    const { status, stdout, stderr } = collect(root);
    expect({ status, stderr, after: listing(root) }).toEqual({ status: 0, stderr: "", after: before });
    const { sysfs, config, modprobe } = read(stdout);
    expect(sysfs.devices.map(({ name }) => name)).toContain("Fixed MDIO bus.0");
    expect(sysfs.devices[0]).toMatchObject({
      bus: "platform",
      name: "1000.gpio",
      driver: "acme-gpio",
      node: "/gpio@1000",
      modalias: "platform:1000.gpio",
    });
    expect(sysfs.links).toMatchObject([
      { supplier: "backlight", consumer: "panel", status: "dormant", syncStateOnly: false },
    ]);
    expect([sysfs.modules, modprobe]).toEqual([["acme_gpio"], "blacklist acme-pwm"]);
    expect(config).toContain("CONFIG_GPIOLIB=y");
    expect(evidenceOf(stdout).kernel.config.value("CONFIG_PWM")).toBe("n");
  });

  it("takes the live tree, with what an overlay added, in the blob's order", () => {
    const root = board("overlay");
    mkdirSync(join(root, LIVE_TREE, "added"));
    writeFileSync(join(root, LIVE_TREE, "added/compatible"), "acme,added\0");
    const bundle = read(collect(root).stdout);
    expect([bundle.tree.origin, pathsOf(bundle)]).toEqual(["live", [...NODES, "/added"]]);
  });

  it("takes the config from /boot where the kernel does not keep it", () => {
    const root = board("boot-config");
    rmSync(join(root, "proc/config.gz"));
    expect(read(collect(root).stdout)).toMatchObject({ config: undefined, missing: ["config"] });
    mkdirSync(join(root, "boot"));
    writeFileSync(join(root, "boot/config-6.12.0"), "CONFIG_PWM=m\n");
    expect(read(collect(root).stdout).config).toBe("CONFIG_PWM=m\n");
  });

  it("does not wait for the lock of a device whose probe never returned", () => {
    const root = board("hung");
    // Like the real file under a held lock, a pipe with no writer blocks whoever opens it.
    execFileSync("mkfifo", [join(root, "sys/devices/platform/1000.gpio/waiting_for_supplier")]);
    expect(collect(root).stdout).toContain("@@ end");
  });

  it.each([
    ["base64", "@@ tree hex"],
    ["gzip", "@@ tree base64"],
    ["tar", "@@ properties"],
  ])("does without %s", (program, heading) => {
    const { stdout } = collect(without(board(`no-${program}`), program));
    expect(stdout).toContain(heading);
    const bundle = read(stdout);
    expect([bundle.tree.origin, pathsOf(bundle)]).toEqual(["live", NODES]);
    expect(bundle.config).toContain("CONFIG_GPIOLIB=y");
  });

  it.skipIf(spawnSync("busybox").error)("runs under BusyBox", () => {
    const root = board("busybox");
    for (const applet of ["tar", "gzip", "base64", "od", "tr", "cat", "find"])
      writeFileSync(join(root, "bin", applet), `#!/bin/sh\nexec busybox ${applet} "$@"\n`, { mode: 0o755 });
    const bundle = read(collect(root, ["busybox", "sh"]).stdout);
    expect([bundle.tree.origin, pathsOf(bundle), bundle.sysfs.devices.length]).toEqual(["live", NODES, 5]);
  });

  it("says how to get the deferred list when debugfs is not mounted, and goes on", () => {
    const root = board("no-debugfs");
    rmSync(join(root, "d"), { recursive: true });
    const { stdout, stderr } = collect(root);
    expect(stderr).toContain("mount -t debugfs");
    const answer = reprobe(["why", "-", "--json"], { input: stdout });
    expect(answer.stderr).toContain("has no devices_deferred");
    expect(answer.json().causes).toMatchObject([{ device: "2000.pwm" }]);
  });
});

describe("a bundle", () => {
  const bundle = collect(board("bundle")).stdout;
  const first = readFileSync(new URL("../../fixtures/bundles/version-1.txt", import.meta.url), "utf8");
  const shortOfALine = (text, section) => text.replace(new RegExp(`(@@ ${section} base64\n.*\n).*\n`), "$1");

  it("settles what the log leaves open", () => {
    expect(why(bundle)).toMatchObject({ causes: [CAUSE], unexplained: [] });
  });

  it("of version 1 still opens, and its tree is known to be the boot loader's", () => {
    expect(why(first)).toMatchObject({ causes: [CAUSE], unexplained: [] });
    expect(evidenceOf(first).tree.origin).toBe("boot-time");
  });

  it("of version 1 does not prove that a node is disabled, since an overlay may have enabled it", () => {
    const tree = dtb({ ...TREE, "pwm: pwm@2000": { ...TREE["pwm: pwm@2000"], status: "disabled" } });
    const text = first
      .replace(/^.*2000\.pwm.*\n/m, "")
      .replace(/(?<=@@ dtb base64\n)[^@]*/, `${Buffer.from(tree).toString("base64")}\n`);
    expect(why(text).causes).toMatchObject([{ kind: "disabled", certainty: "likely" }]);
    expect(diagnose({ logs: [text], tree }).causes).toMatchObject([
      { kind: "disabled", certainty: "proven" },
    ]);
  });

  it("survives a serial console: a long log, stamps, and messages that cut into its lines", () => {
    const log = "[    1.000000] random: a line of the boot\n".repeat(5000);
    const cut = bundle.replace(/^(?!@@|\[).{9}(?=.)/gm, "$&[   99.000000] random: crng init done\n");
    const captured = `${log}# sh collect.sh\n${cut}# `
      .replace(/^/gm, "[2026-03-03 10:00:02.900] ")
      .replaceAll("\n", "\r\n");
    expect(why(captured).causes).toMatchObject([CAUSE]);
    expect(evidenceOf(captured)).toMatchObject({ tree: { origin: "live" }, notes: [] });
  });

  it.each([
    ["a clock after each line", (line, i) => `${line}  [10:00:${10 + (i % 50)}]`],
    ["the cells of a Markdown table", (line) => `| ${line.replaceAll("|", "\\|")} |`],
  ])("is read through %s", (_, wrap) => {
    const { sysfs, tree, notes } = evidenceOf(bundle.trimEnd().split("\n").map(wrap).join("\n"));
    expect([sysfs, tree.origin, notes]).toEqual([evidenceOf(bundle).sysfs, "live", []]);
  });

  it("is never passed over in silence, though prose may mention its headings", () => {
    const log = "[    1.000000] platform a: deferred probe pending: (reason unknown)\n";
    const spoilt = bundle.replace(/^@@.*/gm, "$& (seen)");
    const { sysfs, notes } = evidenceOf(log + spoilt);
    expect([sysfs, notes[0].text]).toEqual([undefined, expect.stringMatching(/^bundle:2: a bundle is here/)]);
    expect(() =>
      evidenceOf(spoilt.replace(/(?<=@@ devices.*\n)[\s\S]*/, "").replace(/^.*\t.*\n/gm, "")),
    ).toThrow(/line 1: a bundle is here/);
    const records = bundle.replace(
      /^.+/gm,
      (line) => `- {msg: ${line[0] === "@" ? line : JSON.stringify(line)}}`,
    );
    expect(evidenceOf(log + records).notes[0].text).toMatch(/^bundle:2: a bundle is here/);
    expect(evidenceOf(`${log}It has no @@ deferred or @@ tree in it.\n`).notes).toEqual([]);
  });

  it("falls back on the blob where the live tree is damaged, and says so", () => {
    const { tree, notes } = evidenceOf(shortOfALine(bundle, "tree"));
    expect([tree.origin, notes[0].text]).toEqual(["boot-time", expect.stringContaining('"tree" is damaged')]);
  });

  it.each([
    ["cut short", bundle.slice(0, -10), /line \d+: this bundle is cut short/],
    [
      "of a newer version",
      bundle.replace("bundle 2", "bundle 3"),
      /line 1: .*only versions up to 2 are known/,
    ],
    ["short of a line of its only tree", shortOfALine(first, "dtb"), /the tree in this bundle is damaged/],
    ["all on one line", bundle.replaceAll("\n", " ") + "[    1.000000] a ".repeat(9), /lost its line breaks/],
  ])("is refused when it is %s", (_, text, message) => {
    expect(() => why(text)).toThrow(message);
  });
});
