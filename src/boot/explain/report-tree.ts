import { type Line, type Span, styled } from "../../text/styled.js";
import { someOf } from "../simulate/some-of.js";
import { groupBy } from "./collections.js";
import type { Cause, ChainLink, OpenQuestion } from "./diagnosis.js";

/** Deeper rows are not indented further. */
const DEEPEST_INDENT = 16;
const WIDEST_COLUMN = 56;

/** Lines up the second of each pair. */
export function columns(rows: readonly (readonly [Span, readonly Span[]])[]): Line[] {
  const length = (span: Span) => (typeof span === "string" ? span : span.text).length;
  const width = Math.min(
    WIDEST_COLUMN,
    rows.reduce((most, [left]) => Math.max(most, length(left)), 0),
  );
  return rows.map(([left, right]) =>
    right.length === 0 ? [left] : [left, " ".repeat(Math.max(0, width - length(left)) + 2), ...right],
  );
}

type Deep = Pick<ChainLink, "depth">;

/** The rows nearest to the root, in their order. */
function folded<Row extends Deep>(chain: readonly Row[], most: number): readonly Row[] {
  if (chain.length <= most) return chain;
  const kept = new Set(chain.toSorted((a, b) => a.depth - b.depth).slice(0, most));
  return chain.filter((row) => kept.has(row));
}

/** The lines that join each row to the one that it hangs from. */
function branches(chain: readonly Deep[]): string[] {
  let goesOn: boolean[] = [];
  return chain
    .toReversed()
    .map((row) => {
      const depth = Math.min(row.depth, DEEPEST_INDENT);
      if (depth === 0) goesOn = [];
      if (depth === 0) return "";
      const trunk = Array.from({ length: depth - 1 }, (_, i) => (goesOn[i] ? "│  " : "   ")).join("");
      const branch = `${trunk}${goesOn[depth - 1] ? "├─" : "└─"} `;
      goesOn = goesOn.slice(0, depth);
      goesOn[depth - 1] = true;
      return branch;
    })
    .reverse();
}

function remarkOn({ device, through, state, certainty }: ChainLink, uncertain: ReadonlySet<string>): string {
  const isUncertain = device !== null && uncertain.has(device);
  const supplier = through === "parent" ? "its parent" : through;
  const remark = {
    deferred: supplier && `waits for ${supplier}`,
    failed: isUncertain
      ? `gave up on ${supplier ?? "it"}`
      : supplier
        ? `failed for want of ${supplier}`
        : "failed",
    absent: through === "parent" ? "is not created" : `would wait${supplier ? ` for ${supplier}` : ""}`,
  }[state];
  const doubt = isUncertain ? "(may have bound since)" : certainty === "likely" && "(likely)";
  return [remark, doubt].filter(Boolean).join(" ");
}

/** A root and at most `most` of its victims. */
export function treeLines(
  { device, node, chain }: Cause,
  most: number,
  uncertain: ReadonlySet<string>,
): Line[] {
  const rows = folded(chain, most);
  const lines = branches(rows);
  return columns([
    [styled("bold", `  ${device ?? node}`), device && node ? [styled("dim", node)] : []],
    ...rows.map((row, i): [Span, Span[]] => {
      const words = remarkOn(row, uncertain);
      return [`  ${lines[i]}${row.device ?? row.node}`, words ? [styled("dim", words)] : []];
    }),
  ]);
}

/** The devices for which there is no cause, each below the one that it waits for. */
export function forestLines(questions: readonly OpenQuestion[], most: number, mostSuspects: number): Line[] {
  const names = new Set(questions.map(({ device }) => device));
  const below = groupBy(questions, ({ waitsFor }) =>
    waitsFor !== null && names.has(waitsFor) ? waitsFor : null,
  );
  const rowsBelow = (name: string | null, depth: number) =>
    (below.get(name) ?? []).map((question) => ({ question, depth })).reverse();
  const all = [];
  const stack = rowsBelow(null, 0);
  for (let row = stack.pop(); row; row = stack.pop()) {
    all.push(row);
    for (const next of rowsBelow(row.question.device, row.depth + 1)) stack.push(next);
  }
  const rows = folded(all, most);
  const lines = branches(rows);
  return columns(
    rows.map(({ question: { device, suspects, waitsFor }, depth }, i): [Span, Span[]] => {
      const awaited = depth === 0 && waitsFor !== null ? [waitsFor] : suspects;
      const words = awaited.length > 0 && `may wait for ${someOf(awaited, mostSuspects)}`;
      return [`  ${lines[i]}${device}`, words ? [styled("dim", words)] : []];
    }),
  );
}
