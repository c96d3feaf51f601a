import { mkdirSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { isModulesFolder, loadModules } from "../../../src/cli/load-modules.js";
import { matchesGlob } from "../../../src/linux/drivers/glob.js";
import { readModuleIndex } from "../../../src/linux/drivers/module-index.js";
import { scratchFolder } from "../../support/cli.js";
import { type NodeSpec, treeOf } from "../../support/dtb.js";

const alias = `# Aliases extracted from modules themselves.
alias pci:v00001234d*sv*sd*bc*sc*i* acme_pci
alias of:N*T*Cgeneric-ehciC* ehci_platform
alias of:N*T*Cgeneric-ehci ehci_platform
alias of:N*T*Cacme,a100-ehciC* ehci-acme
alias of:N*T*Cacme,a100-ehci ehci-acme
alias of:NkeyboardT* acme_keys
alias i2c:pm800 pm800_i2c
alias spi:pm800 pm800_spi
alias amba:d???4103[01] rtc_pl031
alias platform:pm800-adc pm800_adc
`;

const index = readModuleIndex({
  alias,
  builtin: "kernel/drivers/clk/clk-acme.ko\n",
  builtinModinfo: "clk_acme.license=GPL\0clk_acme.alias=of:N*T*Cacme,ccu\0",
});

function modulesFor(node: NodeSpec, bus?: string, name = "RTC") {
  const tree = treeOf({ chip: { reg: 1, [name]: node } });
  return index.modulesFor(tree.nodeAt(`/chip/${name}`), bus).map(({ module }) => module);
}

describe("the modules for a node", () => {
  it("come once each, the most specific compatible first", () => {
    expect(modulesFor({ compatible: ["acme,a100-ehci", "generic-ehci"] })).toEqual([
      "ehci_acme",
      "ehci_platform",
    ]);
  });

  it("do not include those for a compatible that only starts the same", () => {
    expect(modulesFor({ compatible: "acme,a100-ehci2" })).toEqual([]);
  });

  it("include those that match by the node's name", () => {
    expect(modulesFor({ compatible: "acme,other" }, "platform", "keyboard")).toEqual(["acme_keys"]);
  });

  it("include those of the bus that it sits on, and of no other", () => {
    const node = { compatible: "acme,pm800", reg: 0 };
    expect(["i2c", "spi", "platform"].map((bus) => modulesFor(node, bus))).toEqual([
      ["pm800_i2c"],
      ["pm800_spi"],
      [],
    ]);
  });

  it("include a PrimeCell's, by its part number, and an MFD cell's, by its binding", () => {
    expect(modulesFor({ compatible: ["arm,pl031", "arm,primecell"] }, "amba")).toEqual(["rtc_pl031"]);
    expect(modulesFor({ compatible: "acme,pm800-adc" }, "platform")).toEqual(["pm800_adc"]);
  });
});

describe("a module index", () => {
  it("answers a modalias from sysfs", () => {
    expect(index.modulesForAlias("of:NusbT(null)Cacme,newCgeneric-ehci")).toMatchObject([
      { module: "ehci_platform" },
    ]);
  });

  it("knows what is built in, whichever way the name is spelt", () => {
    expect(index.modulesForAlias("of:NclockT(null)Cacme,ccu")).toMatchObject([
      { module: "clk_acme", builtIn: true },
    ]);
    expect(["clk-acme", "clk_acme", "ehci_acme"].map((name) => index.isBuiltIn(name))).toEqual([
      true,
      true,
      false,
    ]);
  });

  it("matches a pattern of many stars without trying every split", () => {
    expect(matchesGlob(`${"*a".repeat(200)}b`, "a".repeat(400))).toBe(false);
    expect(matchesGlob("a*[0-9x]?", "abc7z")).toBe(true);
  });
});

describe("loading a modules folder", () => {
  const { file } = scratchFolder();
  function folderWith(path: string, content: string | Buffer = alias) {
    mkdirSync(file(path), { recursive: true });
    file(`${path}/modules.alias`, content);
    return file(path);
  }
  const answers = (path: string, release?: string) =>
    loadModules(path, release).modulesForAlias("i2c:pm800").length;

  it("finds the index in the folder, in a release below it, or in a root file system", () => {
    const release = folderWith("rootfs/lib/modules/6.12.0");
    const paths = [release, `${release}/modules.alias`, file("rootfs/lib/modules"), file("rootfs")];
    expect(paths.map((path) => answers(path))).toEqual([1, 1, 1, 1]);
  });

  it("reads an index saved as UTF-16 with CRLF", () => {
    expect(
      answers(folderWith("windows", Buffer.from(`\ufeff${alias.replaceAll("\n", "\r\n")}`, "utf16le"))),
    ).toBe(1);
  });

  it("takes the release that is asked for, and does not guess among several", () => {
    folderWith("two/6.1.0", "");
    folderWith("two/6.12.0");
    expect([answers(file("two"), "6.1.0"), answers(file("two"), "6.12.0")]).toEqual([0, 1]);
    expect(() => loadModules(file("two"))).toThrow(/several kernels.*6\.1\.0.*6\.12\.0/);
  });

  it("refuses a folder without an index, and an index that is something else", () => {
    mkdirSync(file("bare"));
    expect(isModulesFolder(file("bare"))).toBe(false);
    expect(() => loadModules(file("bare"))).toThrow(/bare: no modules\.alias/);
    expect(() => loadModules(folderWith("junk", "<html>"))).toThrow(/modules\.alias: no line has the form/);
  });
});
