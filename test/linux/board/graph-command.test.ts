import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { compileDts } from "../../../src/cli/compile-dts.js";
import { readDtb } from "../../../src/linux/devicetree/read-dtb.js";
import { reprobe, root, scratchFolder, spawnReprobe } from "../../support/cli.js";
import { dtb } from "../../support/dtb.js";

const BOARD = "docs/examples/board.dtb";
const SOURCE = "docs/examples/board.dts";
const hasDtc = spawnSync("dtc", ["--version"]).status === 0;
const hasCpp = spawnSync("cpp", ["--version"]).status === 0;
const { file } = scratchFolder();
const graphOf = (path: string) => reprobe(["graph", path, "--json"]).json();

describe("reprobe graph", () => {
  it("prints each device with what it needs", () => {
    const { stdout, status } = reprobe(["graph", BOARD]);
    expect(status).toBe(0);
    expect(stdout).toMatch(/^Acme Wall Panel: 25 devices, 41 links, 31 enforced by fw_devlink\n/);
    expect(stdout).toMatch(/^backlight {2}\/backlight\n {2}needs 1000a000\.pwm +pwms$/m);
    expect(stdout).toMatch(/needs wifi-pwrseq +mmc-pwrseq {2}\(the driver waits\)/);
  });

  it("prints one line of JSON for each tree, whose links join the nodes of devices", () => {
    const lines = reprobe(["graph", BOARD, BOARD, "--json"]).stdout.trimEnd().split("\n");
    expect(lines).toHaveLength(2);
    const { devices, links } = JSON.parse(lines[0]);
    expect(devices).toContainEqual(
      expect.objectContaining({ name: "0-0034", node: "/soc/i2c@9000/pmic@34" }),
    );
    expect(links).toContainEqual(
      expect.objectContaining({
        supplier: "/soc/i2c@9000/pmic@34",
        consumer: "/panel",
        property: "power-supply",
        enforced: true,
      }),
    );
  });

  it("sets a disabled supplier apart from the links", () => {
    const path = file(
      "off.dtb",
      dtb({ c: { compatible: "c", pwms: "&s" }, "s: s": { compatible: "s", status: "disabled" } }),
    );
    expect(graphOf(path)).toMatchObject({
      links: [],
      missing: [{ supplier: "/s", consumer: "/c", reason: "disabled" }],
    });
    expect(reprobe(["graph", path]).stdout).toMatch(
      /1 to a supplier that never comes[\s\S]*needs \/s {2}pwms {2}\(disabled\)/,
    );
  });

  it("keeps a tree's text as text in every format", () => {
    const path = file("markup.dtb", dtb({ 'a"]<b>&lt;\\\x1b[2J': { compatible: "c" } }));
    const printed = (format: string) => reprobe(["graph", path, "--format", format]).stdout;
    expect(printed("dot")).toContain(String.raw`d0 [label="a\"]<b>&amp;lt;\\\\u001b[2J"];`);
    expect(printed("mermaid")).toContain('d0["a#34;#93;#60;b#62;#38;lt#59;#92;#92;u001b#91;2J"]');
    expect(printed("text")).not.toContain("\x1b");
  });

  it("draws enforced links, drivers' waits and loose links differently", () => {
    const { stdout } = reprobe(["graph", BOARD, "--format", "mermaid"]);
    for (const arrow of ['==>|"pwms"|', '-->|"mmc-pwrseq"|', '-.->|"remote-endpoint"|', '-->|"parent"|']) {
      expect(stdout).toContain(arrow);
    }
  });

  it("says when more DTBs follow the first", () => {
    const both = Buffer.concat([dtb({ model: "First" }), dtb({ model: "Second" })]);
    expect(reprobe(["graph", file("both.dtb", both)]).stderr).toMatch(
      /holds 2 DTBs; only the first \(First\)/,
    );
  });

  it("reads standard input", () => {
    const input = readFileSync(join(root, BOARD));
    expect(spawnReprobe(["graph", "-", "--json"], { input }).json()).toEqual(graphOf(BOARD));
  });

  it("finds the same devices and links in a copy of /proc/device-tree", () => {
    for (const { path, properties } of readDtb(readFileSync(join(root, BOARD))).nodes) {
      mkdirSync(file(`proc${path}`), { recursive: true });
      for (const [name, value] of properties) writeFileSync(file(`proc${path}/${name}`), value);
    }
    const facts = ({ devices, links }) => [...devices, ...links].map((each) => JSON.stringify(each)).sort();
    expect(facts(graphOf(file("proc")))).toEqual(facts(graphOf(BOARD)));
  });

  it.each([
    ["a file that is no tree", () => file("notes.txt", "hello\n"), /notes\.txt: not a device tree/],
    ["an empty file", () => file("empty", ""), /empty: the file is empty/],
    [
      "a cut DTB",
      () => file("cut.dtb", dtb({ a: {} }).subarray(0, 60)),
      /cut\.dtb: byte 60: the DTB is cut off/,
    ],
    ["a folder that is no tree", () => "docs", /docs: this folder is no copy of \/proc\/device-tree/],
    ["a missing file", () => "nowhere.dtb", /nowhere\.dtb: no such file/],
  ])("refuses %s", (_, path, message) => {
    expect(reprobe(["graph", path()])).toMatchObject({
      status: 2,
      stdout: "",
      stderr: expect.stringMatching(message),
    });
  });

  it("says what to install when a DTS meets no dtc", () => {
    expect(spawnReprobe(["graph", SOURCE], { env: { PATH: file("no-tools") } }).stderr).toMatch(
      /takes dtc; install it/,
    );
  });
});

describe.skipIf(!hasDtc)("reprobe graph on a DTS", () => {
  const source = readFileSync(join(root, SOURCE), "utf8");

  it("gives the example's committed DTB, also from UTF-16 with CRLF", () => {
    const windows = file("windows.dts", Buffer.from(`\ufeff${source.replaceAll("\n", "\r\n")}`, "utf16le"));
    expect([graphOf(SOURCE), graphOf(windows)]).toEqual([graphOf(BOARD), graphOf(BOARD)]);
  });

  it("finds an /include/ next to the file", () => {
    file("soc.dtsi", '/ { leds { compatible = "gpio-leds"; }; };');
    expect(graphOf(file("top.dts", '/dts-v1/;\n/include/ "soc.dtsi"\n')).devices).toMatchObject([
      { name: "leds" },
    ]);
  });

  it("passes dtc's complaint on, with its line", () => {
    const { stderr } = reprobe(["graph", file("bad.dts", "/dts-v1/;\n/ {\n  a = <1>\n};\n")]);
    expect(stderr).toMatch(/bad\.dts: line 4: dtc refuses this DTS: syntax error/);
  });
});

describe.skipIf(!hasDtc || !hasCpp)("a DTS with #include", () => {
  mkdirSync(file("linux/include/dt-bindings"), { recursive: true });
  mkdirSync(file("linux/boards"));
  file("linux/include/dt-bindings/map.h", "#define UART 0x100\n");
  const source = `/dts-v1/;
    #include <dt-bindings/map.h>
    / { #address-cells = <1>; #size-cells = <1>; uart: uart { compatible = "acme,uart"; reg = <UART 4>; }; };`;
  const namesIn = (...args) =>
    reprobe(["graph", "--json", ...args])
      .json()
      .devices.map(({ name }) => name);

  it("compiles where it lies in a kernel's tree, and takes an overlay's source", () => {
    const hat = file("hat.dtso", '/dts-v1/;\n/plugin/;\n&uart { modem { compatible = "acme,modem"; }; };');
    expect(namesIn(file("linux/boards/a.dts", source), "--overlay", hat)).toEqual(["100.uart", "serial0-0"]);
  });

  it("compiles elsewhere with --include, and without it names what it lacks", () => {
    const path = file("elsewhere.dts", source);
    expect(namesIn(path, "-I", file("linux"))).toEqual(["100.uart"]);
    expect(() => compileDts(source, path)).toThrow(/^line 2: cannot find dt-bindings\/map\.h; .*--include/);
  });

  it("has its mistakes placed in the file that holds them", () => {
    file("linux/boards/soc.dtsi", "/ {\n  a = <1>\n};\n");
    expect(() => compileDts('/dts-v1/;\n#include "soc.dtsi"\n', file("linux/boards/b.dts"))).toThrow(
      /^line 3 of .*soc\.dtsi: dtc refuses/,
    );
  });
});
