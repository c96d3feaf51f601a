import { describe, expect, it } from "vitest";
import { readLabels } from "../../../src/linux/devicetree/aliases.js";
import { applyOverlay } from "../../../src/linux/devicetree/overlay.js";
import { readPhandle } from "../../../src/linux/devicetree/phandles.js";
import { readString } from "../../../src/linux/devicetree/properties.js";
import { dtbsAfter, readDtb } from "../../../src/linux/devicetree/read-dtb.js";
import { dtb, type NodeSpec, treeOf } from "../../support/dtb.js";

const UNRESOLVED = 0xffffffff;
const base = treeOf({
  aliases: { i2c0: "/i2c@2" },
  "gpio: gpio@1": { "pins: pins": {} },
  "i2c: i2c@2": { status: "disabled", "pinctrl-0": "&pins", "rtc@68": {} },
});
const overlay = (root: NodeSpec) => readDtb(dtb(root));
const onto = (path: string, content: NodeSpec, rest: NodeSpec = {}) =>
  overlay({ "fragment@0": { "target-path": path, __overlay__: content }, ...rest });
const pointee = (tree, path: string, property: string) =>
  readPhandle(tree, tree.nodeAt(path), property)?.path;

const hat = overlay({
  "fragment@0": {
    target: UNRESOLVED,
    __overlay__: { status: "okay", "codec@1a": { "reset-gpios": UNRESOLVED, clocks: "&osc" } },
  },
  "fragment@1": { "target-path": "/", __overlay__: { "osc: osc": {} } },
  __fixups__: { i2c: "/fragment@0:target:0", gpio: "/fragment@0/__overlay__/codec@1a:reset-gpios:0" },
  __local_fixups__: { "fragment@0": { __overlay__: { "codec@1a": { clocks: 0 } } } },
});

describe("an overlay", () => {
  it("replaces properties and puts its nodes first, and leaves its inputs as they were", () => {
    const i2c = applyOverlay(base, hat).nodeAt("/i2c@2");
    expect([readString(i2c, "status"), ...i2c.children.map(({ name }) => name)]).toEqual([
      "okay",
      "codec@1a",
      "rtc@68",
    ]);
    expect(readString(base.nodeAt("/i2c@2"), "status")).toBe("disabled");
    expect([...hat.nodeAt("/fragment@0").properties.get("target")]).toEqual([255, 255, 255, 255]);
  });

  it("refers to the base's nodes and to its own", () => {
    const tree = applyOverlay(base, hat);
    expect(pointee(tree, "/i2c@2/codec@1a", "reset-gpios")).toBe("/gpio@1");
    expect(pointee(tree, "/i2c@2/codec@1a", "clocks")).toBe("/osc");
  });

  it("leaves its labels for the next one", () => {
    expect(readLabels(applyOverlay(base, hat)).get("osc")?.path).toBe("/osc");
  });

  it("keeps the phandle of a node that it labels again", () => {
    const again = onto(
      "/gpio@1",
      { "mine: pins": {}, user: { uses: "&mine" } },
      { __local_fixups__: { "fragment@0": { __overlay__: { user: { uses: 0 } } } } },
    );
    const tree = applyOverlay(base, again);
    expect(pointee(tree, "/i2c@2", "pinctrl-0")).toBe("/gpio@1/pins");
    expect(pointee(tree, "/gpio@1/user", "uses")).toBe("/gpio@1/pins");
  });

  it.each(["/i2c@2", "/i2c", "i2c0"])("finds its target by the path %s", (path) => {
    expect(applyOverlay(base, onto(path, { added: {} })).nodeAt("/i2c@2/added")).toBeDefined();
  });

  it("may aim at a node of a later fragment, and skips a dormant one", () => {
    const tree = applyOverlay(
      base,
      overlay({
        "fragment@0": { target: "&box", __overlay__: { inner: {} } },
        "fragment@1": { "target-path": "/", __overlay__: { "box: box": {} } },
        "fragment@2": { "target-path": "/", __dormant__: { asleep: {} } },
        __local_fixups__: { "fragment@0": { target: 0 } },
      }),
    );
    expect([tree.nodeAt("/box/inner")?.name, tree.nodeAt("/asleep")]).toEqual(["inner", undefined]);
  });

  it.each([
    ["a base without labels", treeOf({}), hat, /&i2c, and the board's tree has no labels.*-@/],
    [
      "a missing label",
      treeOf({ "i2c1: a": {} }),
      hat,
      /&i2c, which the board's tree lacks; did you mean "i2c1"/,
    ],
    ["a missing path", base, onto("/i2c@3", {}), /fragment@0: .* no node \/i2c@3; did you mean "\/i2c@2"/],
    [
      "a fix-up beyond its property",
      base,
      onto("/", { a: 1 }, { __fixups__: { i2c: "/fragment@0/__overlay__:a:4" } }),
      /damaged/,
    ],
    ["a board", base, base, /no overlay/],
  ])("is refused with %s", (_, tree, given, message) => {
    expect(() => applyOverlay(tree, given)).toThrow(message);
  });
});

it("counts the DTBs that follow the first, padded or not", () => {
  const one = dtb({ model: "a" });
  const counts = [[one], [one, new Uint8Array(9)], [one, one], [one, new Uint8Array(99), one, one]].map(
    (parts) => dtbsAfter(Buffer.concat(parts)),
  );
  expect(counts).toEqual([0, 0, 1, 2]);
});
