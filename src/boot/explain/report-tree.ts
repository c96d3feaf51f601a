import { type Line, type Span, styled } from "../../text/styled.js";
import { groupBy } from "../group-by.js";
import { someOf } from "../simulate/some-of.js";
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

/** A question, or with none the unnamed supplier of what several devices lack. */
interface ForestRow extends Deep {
  readonly label: string;
  readonly question?: OpenQuestion;
}

function remarkOnOpen({ question, depth }: ForestRow, mostSuspects: number): string | undefined {
  if (!question) return "probably from one supplier, which the input does not name";
  const { suspects, waitsFor, lacks } = question;
  const awaited = depth === 0 && waitsFor !== null ? [waitsFor] : suspects;
  if (awaited.length > 0) return `may wait for ${someOf(awaited, mostSuspects)}`;
  return depth === 0 && lacks ? `probably lacks ${lacks}` : undefined;
}

/** The devices for which there is no cause, each below the device or the thing that it waits for. */
export function forestLines(
  questions: readonly OpenQuestion[],
  most: number,
  mostSuspects: number,
): { lines: Line[]; left: number } {
  const names = new Set(questions.map(({ device }) => device));
  const below = groupBy(questions, ({ waitsFor }) =>
    waitsFor !== null && names.has(waitsFor) ? waitsFor : null,
  );
  const rowsOf = (some: readonly OpenQuestion[], depth: number): ForestRow[] =>
    some.map((question) => ({ label: question.device, question, depth }));
  const alike = groupBy(below.get(null) ?? [], (each) => (each.suspects.length === 0 && each.lacks) || each);
  const tops = [...alike].flatMap(([lacks, some]) =>
    typeof lacks === "string" && some.length > 1
      ? [{ label: lacks, depth: 0 }, ...rowsOf(some, 1)]
      : rowsOf(some, 0),
  );
  const all: ForestRow[] = [];
  const stack: ForestRow[] = tops.reverse();
  for (let row = stack.pop(); row; row = stack.pop()) {
    all.push(row);
    const waiters = (row.question && below.get(row.label)) ?? [];
    for (const next of rowsOf(waiters, row.depth + 1).reverse()) stack.push(next);
  }
  const rows = folded(all, most);
  const indents = branches(rows);
  const lines = columns(
    rows.map((row, i): [Span, Span[]] => {
      const words = remarkOnOpen(row, mostSuspects);
      return [`  ${indents[i]}${row.label}`, words ? [styled("dim", words)] : []];
    }),
  );
  return { lines, left: questions.length - rows.filter(({ question }) => question).length };
}
