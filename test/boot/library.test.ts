import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { readSources } from "../../src/boot/read-sources.js";
import { boardGraph, diagnose, InputError, importBoot } from "../../src/boot.js";
import { HEALTHY, LIST, STUCK, stamped } from "../linux/kernel-log/wrap.js";
import { reprobe, root, scratchFolder } from "../support/cli.js";
import { dtb, treeOf } from "../support/dtb.js";

const scratch = scratchFolder();
const example = (name) => ({
  name: `docs/examples/${name}`,
  content: readFileSync(join(root, "docs/examples", name)),
});
const [log, tree] = [example("dmesg.txt"), example("board.dtb")];
const LOG = stamped(STUCK);
const DEVICES = ["4100000.serial", "soc:sound"];
const TREE = { compatible: "acme,board", "#address-cells": 1, leds: { compatible: "gpio-leds" } };
const read = (content, options) => readSources([{ name: "in", content }], options);
const textsOf = ({ notes }) => notes.map(({ text }) => text);

function folderOf(name, files) {
  const folder = scratch.file(name);
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}
const tarOf = (name, files, format = "gnu") =>
  execFileSync("tar", ["-c", `--format=${format}`, "-C", folderOf(name, files), "."]);

describe("reprobe/boot", () => {
  it("gives what the commands print", () => {
    const json = (...args) => reprobe([...args, "--json"]).json();
    expect(diagnose({ logs: [log], tree })).toEqual(json("why", log.name, "--dtb", tree.name));
    expect(boardGraph(tree)).toEqual(json("graph", tree.name));
    expect(importBoot({ logs: [log] }).stuck).toEqual(json("import", log.name).stuck);
  });

  it.each([
    ["text", LOG],
    ["UTF-16", Buffer.from(LOG, "utf16le")],
    ["an ArrayBuffer", new TextEncoder().encode(LOG).buffer],
    ["gzip", gzipSync(LOG)],
    ["gzip in two members", Buffer.concat([gzipSync(LOG.slice(0, 999)), gzipSync(LOG.slice(999))])],
    ["gzip, a byte at a time", Array.from(gzipSync(LOG), (byte) => Uint8Array.of(byte))],
  ])("takes a log as %s", (_, content) => expect(diagnose({ logs: [content] }).stuck).toEqual(DEVICES));

  it.each([
    ["logs that are no array", { logs: LOG }, /expected logs to be an array/],
    ["a log that is no file", { logs: [7] }, /^log: expected text, bytes/],
    ["a tree that is none", { logs: [LOG], tree: LOG }, /^tree: .*not a DTB/],
    ["a tree's source", { logs: [LOG], tree: "/dts-v1/;\n/ {};" }, /compile it first/],
    ["a config that is none", { logs: [LOG], config: LOG }, /^config: this is no kernel configuration/],
    ["prose", { logs: ["It does not boot."] }, /no kernel messages here/],
    ["stamps and nothing known", { logs: [stamped(["ylppus gnissim", "eborp"])] }, /none of these lines/],
    ["a boot that is not there", { logs: [LOG], boot: 2 }, /there is no boot 2: this holds 1 boot/],
    ["gzip that was cut", { logs: [gzipSync(LOG).subarray(0, -30)] }, /gzip file is damaged/],
    [
      "gzip with a changed byte",
      { logs: [gzipSync(LOG, { level: 0 }).fill(65, 99, 100)] },
      /gzip file is damaged/,
    ],
    [
      "xz",
      { logs: [{ name: "a.xz", content: Buffer.from("\xfd7zXZ\0", "latin1") }] },
      /an xz file.*xz -dc a.xz/,
    ],
    ["an Android image", { logs: [LOG], tree: "ANDROID!" }, /Android boot image.*unpack_bootimg/],
  ])("refuses %s", (_, files, message) => {
    expect(() => diagnose(files)).toThrow(InputError);
    expect(() => diagnose(files)).toThrow(message);
  });
});

describe("several boots", () => {
  const boots = [stamped(HEALTHY, 0.01), LOG, stamped(HEALTHY, 0.02)].join("");

  it("give the last, and name an earlier one that has stuck devices", () => {
    expect(diagnose({ logs: [boots] }).stuck).toEqual([]);
    expect(textsOf(read(boots))).toEqual([
      "in holds 3 boots; this is about the last, from line 172",
      "an earlier boot in in, from line 85, has 2 stuck devices (4100000.serial, soc:sound); --boot 2 chooses it",
    ]);
  });

  it("give the one that is asked for", () => {
    expect([1, 2, 3].map((boot) => diagnose({ logs: [boots], boot }).stuck)).toEqual([[], DEVICES, []]);
    expect(textsOf(read(boots, { boot: 1 }))[1]).toMatch(/^a later boot/);
    expect(reprobe(["why", "-", "--boot", "2"], { input: boots }).status).toBe(1);
  });

  it("are warned of when they are in different files", () => {
    const sources = [LOG, stamped(STUCK, 0.01)].map((content, i) => ({ name: `${i}`, content }));
    expect(readSources(sources).notes).toMatchObject([{ kind: "mixed-boots" }]);
  });
});

describe("a tar or a folder", () => {
  const files = {
    [`${"long-".repeat(18)}/${"name-".repeat(9)}/dmesg.txt.gz`]: gzipSync(LOG),
    devices_deferred: LIST,
    "board.dtb": dtb(TREE),
    "config-6.12.0": "CONFIG_PWM=m\n",
    "lib/modules/6.12.0/modules.alias": "alias of:N*T*Cgpio-leds leds_gpio\n",
    "parts.tsv": "leds\tblue: two\n",
    "old.log.zst": Buffer.from("28b52ffd", "hex"),
  };

  it.each(["gnu", "pax", "ustar"])("gives each of its files its part, as a %s tar", (format) => {
    const evidence = read(gzipSync(tarOf(format, files, format)));
    const names = Object.keys(files).slice(0, 2);
    expect(evidence.logs.map(({ file }) => file).toSorted()).toEqual(
      names.map((name) => `in/${name}`).toSorted(),
    );
    expect(evidence).toMatchObject({ tree: { file: "in/board.dtb" }, modulesFrom: { release: "6.12.0" } });
    expect(evidence.kernel.config.value("CONFIG_PWM")).toBe("m");
    expect(textsOf(evidence)).toEqual([expect.stringContaining("zstd -dc in/old.log.zst")]);
  });

  it("is read by the command as a folder", () => {
    const { status, json } = reprobe(["why", folderOf("folder", files), "--json"]);
    expect([status, json().stuck.length]).toEqual([1, 4]);
  });

  it("may hold a copy of /proc/device-tree", () => {
    const properties = treeOf(TREE).nodes.flatMap(({ path, properties }) =>
      [...properties].map(([name, value]) => [join("proc/device-tree", path, name), value]),
    );
    const { tree } = read(tarOf("live", { "dmesg.txt": LOG, ...Object.fromEntries(properties) }));
    expect([tree.file, tree.origin, tree.tree.nodeAt("/leds").name]).toEqual([
      "in/proc/device-tree",
      "live",
      "leds",
    ]);
  });

  it.each([
    [
      "holds two boots' logs",
      () => tarOf("two", { "good.txt": stamped(HEALTHY, 0.01), "bad.txt": LOG }),
      /different boots/,
    ],
    ["holds nothing of use", () => tarOf("none", { README: "Hello" }), /holds no kernel log/],
    [
      "is cut short",
      () => tarOf("cut", { "dmesg.txt": LOG }).subarray(0, 2000),
      /byte 2000: this tar is cut short/,
    ],
  ])("is refused when it %s", (_, tar, message) => expect(() => read(tar())).toThrow(message));
});
