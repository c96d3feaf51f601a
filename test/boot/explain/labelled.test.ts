import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { diagnose } from "../../../src/boot/explain/diagnose.js";
import { loadEvidence } from "../../../src/cli/load-evidence.js";
import { root } from "../../support/cli.js";

/** Each folder has a paste, perhaps a tree and modules, and a model-labelled truth.json. */
function casesIn(name) {
  const top = join(root, "test/fixtures", name);
  return readdirSync(top).map((each) => [each, join(top, each)]);
}

function open(folder) {
  const given = (name) => (existsSync(join(folder, name)) ? join(folder, name) : undefined);
  const evidence = loadEvidence([given("paste.txt")], { dtb: given("board.dtb"), modules: given("modules") });
  return { truth: JSON.parse(readFileSync(given("truth.json"), "utf8")), diagnosis: diagnose(evidence) };
}

const isOneOf = ({ node, device }, names) => names.includes(node) || names.includes(device);
const isRoot = (cause, { nodes = [], devices = [] }) => isOneOf(cause, [...nodes, ...devices]);
// A log alone cannot tell a missing driver from one that refuses in silence.
const kindsOf = ({ kind }) =>
  [kind].flat().flatMap((each) => (each === "no-driver" ? [each, "unbound"] : each));

describe("a paste like a bug report", () => {
  it.each(casesIn("pastes"))("%s gives exactly its causes", (_, folder) => {
    const { truth, diagnosis } = open(folder);
    expect(diagnosis.stuck.length + diagnosis.uncertain.length > 0).toBe(truth.causes.length > 0);
    expect(diagnosis.causes).toHaveLength(truth.causes.length);
    for (const [i, wanted] of truth.causes.entries()) {
      const cause = diagnosis.causes[i];
      expect(isRoot(cause, wanted)).toBe(true);
      expect(kindsOf(wanted)).toContain(cause.kind);
      expect(cause.blocks.toSorted()).toEqual(wanted.blocks.toSorted());
    }
  });
});

describe("a kind of input on which real reports went wrong", () => {
  it.each(casesIn("field"))("%s", (_, folder) => {
    const { truth, diagnosis } = open(folder);
    const { causes, stuck, failures } = diagnosis;
    for (const wanted of truth.causes ?? []) {
      for (const device of wanted.blocks) {
        const named = causes.filter(({ blocks }) => blocks.includes(device));
        expect(named.length).toBeLessThanOrEqual(2);
        expect(kindsOf(wanted)).toContain(named.find((cause) => isRoot(cause, wanted))?.kind);
      }
    }
    const proven = causes.filter(({ certainty }) => certainty === "proven");
    if (truth.causes)
      expect(proven.filter((cause) => !truth.causes.some((each) => isRoot(cause, each)))).toEqual([]);
    if (truth.causes?.length === 0) expect(stuck).toEqual([]);
    expect(causes.filter((cause) => isOneOf(cause, truth.blameless ?? []))).toEqual([]);
    for (const name of truth.absent ?? [])
      expect([...stuck, ...failures.map(({ device }) => device)]).not.toContain(name);
    for (const text of truth.says ?? []) expect(JSON.stringify(diagnosis)).toContain(text);
  });
});
