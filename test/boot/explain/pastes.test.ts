import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { reprobe, root } from "../../support/cli.js";

const PASTES = join(root, "test/fixtures/pastes");

it.each(readdirSync(PASTES))("the paste %s gives its model-labelled causes", (name) => {
  const [paste, dtb, truth] = ["paste.txt", "board.dtb", "truth.json"].map((file) =>
    join(PASTES, name, file),
  );
  const expected = JSON.parse(readFileSync(truth, "utf8")).causes;
  const run = reprobe(["why", paste, ...(existsSync(dtb) ? ["--dtb", dtb] : []), "--json"]);
  const { causes } = run.json();
  expect(run.status).toBe(expected.length > 0 ? 1 : 0);
  expect(causes).toHaveLength(expected.length);
  for (const [i, { kind, nodes = [], devices = [], blocks }] of expected.entries()) {
    expect(nodes.includes(causes[i].node) || devices.includes(causes[i].device)).toBe(true);
    // A log alone cannot tell a missing driver from one that refuses in silence.
    expect(kind === "no-driver" ? [kind, "unbound"] : [kind]).toContain(causes[i].kind);
    expect(causes[i].blocks.toSorted()).toEqual(blocks.toSorted());
  }
});
