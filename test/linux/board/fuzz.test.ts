import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { type Board, deriveBoard } from "../../../src/linux/board/board.js";
import { graphDot, graphMermaid } from "../../../src/linux/board/graph-diagram.js";
import { graphJson } from "../../../src/linux/board/graph-json.js";
import { graphText } from "../../../src/linux/board/graph-text.js";
import { readDtb } from "../../../src/linux/devicetree/read-dtb.js";
import { InputError } from "../../../src/text/input-error.js";
import { root } from "../../support/cli.js";

const example = Uint8Array.from(readFileSync(join(root, "docs/examples/board.dtb")));

const cellValue = fc.oneof(
  fc.nat(40),
  fc.constantFrom(0xffffffff, 0x7fffffff, 0x80000000),
  fc.nat(example.length),
);

function expectSound(board: Board): void {
  const { devices, links } = graphJson(board);
  const nodes = new Set(devices.map(({ node }) => node));
  expect(nodes.size).toBe(devices.length);
  expect(new Set(devices.map(({ name }) => name)).size).toBe(devices.length);
  expect(links.filter(({ supplier, consumer }) => !nodes.has(supplier) || !nodes.has(consumer))).toEqual([]);
  for (const lines of [graphText(board, "fuzz"), graphDot(board), graphMermaid(board)]) {
    expect(lines.length).toBeGreaterThan(devices.length);
  }
}

/** Overwrites the cells at some of `offsets`, again and again. Gives the number of trees that were accepted. */
function survivors(offsets: readonly number[], most: number): number {
  let accepted = 0;
  const changes = fc.array(fc.tuple(fc.constantFrom(...offsets), cellValue), {
    minLength: 1,
    maxLength: most,
    size: "max",
  });
  const property = fc.property(changes, (cells) => {
    const bytes = example.slice();
    for (const [at, value] of cells) new DataView(bytes.buffer).setUint32(at, value);
    try {
      expectSound(deriveBoard(readDtb(bytes)));
      accepted++;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      expect(error.place).toMatch(/^(byte \d+|node \/)/);
    }
  });
  fc.assert(property, { seed: 6, numRuns: 400 });
  return accepted;
}

describe("a mutated DTB gives a sound board or an error with its place", () => {
  it("when it is cut at any length", () => {
    for (let length = 0; length < example.length; length += 7) {
      expect(() => readDtb(example.subarray(0, length))).toThrow(InputError);
    }
  });

  it("when its header is changed", () => {
    expect(survivors([4, 8, 12, 16, 20, 24, 28, 32, 36], 2)).toBeLessThan(400);
  });

  it("when any of its cells are changed", () => {
    const everywhere = Array.from({ length: example.length >> 2 }, (_, i) => 4 * i);
    expect(survivors(everywhere, 3)).toBeGreaterThan(0);
  });

  it("when its phandles, cell counts and addresses are scrambled", () => {
    const values = readDtb(example).nodes.flatMap(({ properties }) => [...properties.values()]);
    const numeric = values.filter((value) => value.length % 4 === 0 && value[0] === 0);
    const offsets = numeric.flatMap((value) =>
      Array.from({ length: value.length / 4 }, (_, i) => value.byteOffset + 4 * i),
    );
    expect(survivors(offsets, 60)).toBeGreaterThan(300);
  });
});
