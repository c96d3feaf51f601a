import { describe, expect, it } from "vitest";
import { TREE_LIMITS } from "../../../src/linux/devicetree/limits.js";
import { readPhandles } from "../../../src/linux/devicetree/phandles.js";
import {
  isAvailable,
  readCells,
  readString,
  readStrings,
  readU32,
} from "../../../src/linux/devicetree/properties.js";
import { isDtb, readDtb } from "../../../src/linux/devicetree/read-dtb.js";
import { treeFromFiles } from "../../../src/linux/devicetree/tree-from-files.js";
import { dtb, type NodeSpec, treeOf } from "../../support/dtb.js";

const small = {
  model: "Büro",
  soc: { "clk: clock@10": { reg: [0x10, 0xffffffff], names: ["a", "", "b"], on: true } },
};
const STRUCTURE_AT = 56;

function withCell(at: number, value: number): Uint8Array {
  const bytes = dtb(small);
  new DataView(bytes.buffer).setUint32(at, value);
  return bytes;
}

const nested = (depth: number, name = "n"): NodeSpec =>
  depth === 0 ? {} : { [name]: nested(depth - 1, name) };

describe("reading a DTB", () => {
  it("gives the nodes in order, with their paths and parents", () => {
    const tree = readDtb(dtb(small));
    expect(tree.nodes.map(({ path }) => path)).toEqual(["/", "/soc", "/soc/clock@10", "/__symbols__"]);
    expect(tree.nodeAt("/soc/clock@10")?.parent).toBe(tree.nodeAt("/soc"));
    expect(tree.nodeWithPhandle(1)?.name).toBe("clock@10");
  });

  it("reads properties as cells, strings and flags", () => {
    const tree = readDtb(dtb(small));
    const clock = tree.nodeAt("/soc/clock@10");
    expect(readCells(clock, "reg")).toEqual([0x10, 0xffffffff]);
    expect(readStrings(clock, "names")).toEqual(["a", "", "b"]);
    expect(readString(tree.root, "model")).toBe("Büro");
    expect([clock.properties.has("on"), readU32(clock, "on")]).toEqual([true, undefined]);
  });

  it("reads a blob that lies within a larger buffer, and ignores padding after it", () => {
    const padded = Uint8Array.from([1, 2, 3, ...dtb(small), 0, 0, 0, 0, 9]);
    expect(readDtb(padded.subarray(3)).nodes).toHaveLength(4);
  });

  it("tells a DTB by its first four bytes", () => {
    expect([dtb({}), new TextEncoder().encode("/dts-v1/;"), new Uint8Array()].map(isDtb)).toEqual([
      true,
      false,
      false,
    ]);
  });

  it.each([
    [undefined, true],
    ["okay", true],
    ["ok", true],
    ["disabled", false],
    ["reserved", false],
    ["", false],
  ])("takes the status %j for available: %s", (status, available) => {
    expect(isAvailable(treeOf({ status }).root)).toBe(available);
  });
});

describe("a damaged DTB", () => {
  it.each([
    ["a wrong magic number", withCell(0, 1), /^byte 0: not a DTB/],
    ["a cut header", dtb(small).subarray(0, 20), /^byte 20: .* inside its header/],
    ["a cut body", dtb(small).subarray(0, 100), /^byte 100: the DTB is cut off/],
    ["a huge size", withCell(4, 0xffffffff), /^byte 4: .* the limit is 16 MiB/],
    ["a structure offset beyond the end", withCell(8, 1 << 20), /^byte 8: the structure block .* outside/],
    ["a strings offset beyond the end", withCell(12, 1 << 20), /^byte 12: the strings block .* outside/],
    ["an old version", withCell(20, 3), /^byte 20: DTB version 3/],
    ["an unknown token", withCell(STRUCTURE_AT, 7), /^byte 56: .* 0x7 is no token/],
    ["an end without a beginning", withCell(STRUCTURE_AT, 2), /^byte 56: the end of a node that never began/],
    [
      "a property longer than the file",
      withCell(STRUCTURE_AT + 12, 0xfffffff0),
      /^byte 64: a property of \/ runs past/,
    ],
    [
      "a property name beyond the strings",
      withCell(STRUCTURE_AT + 16, 9999),
      /^byte 72: a property's name lies outside/,
    ],
    ["a structure block without its end", withCell(36, 8), /^byte 64: .* stops short/],
    ["a slash in a node's name", dtb({ "a/b": {} }), /"a\/b" cannot be a node's name/],
    ["an endless name", dtb({ ["x".repeat(300)]: {} }), /a name is longer than 255 bytes/],
    [
      "an endless compatible",
      dtb({ a: { compatible: "x".repeat(2048) } }),
      /^node \/a: compatible is longer/,
    ],
    ["too deep a nesting", dtb(nested(TREE_LIMITS.depth + 1)), /^node \/n\/n.*: nodes nest deeper than 64/],
    ["too long a path", dtb(nested(6, "n".repeat(200))), /a path is longer than 1,024 characters/],
  ])("is refused for %s, with the place", (_, bytes, message) => {
    expect(() => readDtb(bytes)).toThrow(message);
  });
});

describe("a list of phandles", () => {
  const providers = { "a: a": { "#cells": 2 }, "b: b": {} };
  const listed = (list) => {
    const tree = treeOf({ ...providers, list });
    return readPhandles(tree, tree.root, "list", "#cells").map(({ target, args, index }) => [
      index,
      target.name,
      args,
    ]);
  };

  it("takes as many arguments as each target asks for, and skips empty slots", () => {
    expect(listed(["&a", 2, 2, 0, "&b"])).toEqual([
      [0, "a", [2, 2]],
      [2, "b", []],
    ]);
  });

  it("ends at a phandle that leads nowhere, and at an entry that is cut short", () => {
    expect(listed(["&b", 99, "&b"])).toHaveLength(1);
    expect(listed(["&b", "&a", 1])).toHaveLength(1);
  });
});

describe("a tree from files", () => {
  const cell = Uint8Array.of(0, 0, 0, 7);

  it("has a node for each folder, and no made-up name property", () => {
    const tree = treeFromFiles([
      ["./soc/clock@10/phandle", cell],
      ["/soc/name", cell],
    ]);
    expect(tree.nodeWithPhandle(7)?.path).toBe("/soc/clock@10");
    expect(tree.nodeAt("/soc")?.properties.size).toBe(0);
  });

  it("is refused when empty, and beyond the limit on nodes", () => {
    expect(() => treeFromFiles([])).toThrow(/no properties/);
    function* endless() {
      for (let i = 0; ; i++) yield [`${i}/reg`, cell] as const;
    }
    expect(() => treeFromFiles(endless())).toThrow(/more than 100,000 nodes/);
  });
});
