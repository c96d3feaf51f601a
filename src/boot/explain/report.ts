import { counted, type Line, type Span, type Style, styled } from "../../text/styled.js";
import type { Cause, ChainLink, Diagnosis, Evidence, LoneFailure, OpenQuestion } from "./diagnosis.js";

/** Deeper rows are not indented further. */
const DEEPEST_INDENT = 16;
const WIDEST_COLUMN = 56;
const SUSPECTS_SHOWN = 4;

/** A diagnosis for a person to read: for each cause the verdict, the chain, the evidence and what to do. */
export function report(diagnosis: Diagnosis): Line[] {
  const { causes, questions, failures, notes, wanted } = diagnosis;
  const closing = [
    tally(diagnosis),
    ...notes.map((note) => labelled("cyan", "note", note, "")),
    ...wanted.map((file) => labelled("green", "help", `add ${file}`, "")),
  ];
  const sections: Line[][] = [
    ...causes.map(causeLines),
    ...(questions.length > 0 ? [questionLines(questions)] : []),
    ...(failures.length > 0 ? [failureLines(failures)] : []),
    closing,
  ];
  return sections.flatMap((lines, i) => (i === 0 ? lines : ["", ...lines]));
}

function tally({ stuck, causes, unexplained }: Diagnosis): Line {
  if (stuck.length === 0) return [styled("green", "no device is stuck"), ", as far as the input shows"];
  const rest = unexplained.length > 0 ? `, ${unexplained.length} unexplained` : "";
  return [
    styled(
      "bold",
      `${counted(stuck.length, "device")} stuck: ${counted(causes.length, "root cause")}${rest}`,
    ),
  ];
}

const labelled = (style: Style, label: string, text: string, indent = "  "): Line => [
  indent,
  styled(style, label),
  `: ${text}`,
];

const place = ({ file, line }: Evidence): string => (line === null ? file : `${file}:${line}`);

/** Lines up the second of each pair. */
function columns(rows: readonly (readonly [Span, readonly Span[]])[]): Line[] {
  const length = (span: Span) => (typeof span === "string" ? span : span.text).length;
  const width = Math.min(
    WIDEST_COLUMN,
    rows.reduce((most, [left]) => Math.max(most, length(left)), 0),
  );
  return rows.map(([left, right]) =>
    right.length === 0 ? [left] : [left, " ".repeat(Math.max(0, width - length(left)) + 2), ...right],
  );
}

function causeLines(cause: Cause): Line[] {
  const { kind, summary, certainty, device, node, blocks, chain, evidence, reasoning, advice } = cause;
  const reach = blocks.length > 0 ? `, blocks ${counted(blocks.length, "device")}` : "";
  const root = [styled("bold", `  ${device ?? node}`), device && node ? [styled("dim", node)] : []] as const;
  return [
    [styled("red", `error[${kind}]`), styled("bold", `: ${summary}`), ` (${certainty}${reach})`],
    ...(chain.length > 0
      ? [
          "",
          ...columns([root, ...branches(chain).map((branch, i) => chainRow(branch, chain[i] as ChainLink))]),
          "",
        ]
      : []),
    ...evidenceLines(evidence),
    ...reasoning.map((text) => labelled("cyan", "note", text)),
    ...advice.map((text) => labelled("green", "help", text)),
  ];
}

/** The lines that join each row to the one that it hangs from. */
function branches(chain: readonly ChainLink[]): string[] {
  let goesOn: boolean[] = [];
  return chain
    .toReversed()
    .map((row) => {
      const depth = Math.min(row.depth, DEEPEST_INDENT);
      const trunk = Array.from({ length: depth - 1 }, (_, i) => (goesOn[i] ? "│  " : "   ")).join("");
      const branch = `${trunk}${goesOn[depth - 1] ? "├─" : "└─"} `;
      goesOn = goesOn.slice(0, depth);
      goesOn[depth - 1] = true;
      return branch;
    })
    .reverse();
}

function chainRow(branch: string, { device, node, through, state, certainty }: ChainLink): [Span, Span[]] {
  const supplier = through === "parent" ? "its parent" : through;
  const remark = {
    deferred: supplier && `waits for ${supplier}`,
    failed: supplier ? `failed for want of ${supplier}` : "failed",
    absent: "is not created",
  }[state];
  const words = [remark, certainty === "likely" && "(likely)"].filter(Boolean).join(" ");
  return [`  ${branch}${device ?? node}`, words ? [styled("dim", words)] : []];
}

/** As a compiler quotes its source: the file once, then its lines in a gutter. */
function evidenceLines(evidence: readonly Evidence[]): Line[] {
  const width = evidence.reduce((most, { line }) => Math.max(most, String(line ?? "").length), 2);
  return [...new Set(evidence.map(({ file }) => file))].flatMap((file): Line[] => {
    const quoted = evidence
      .filter((each) => each.file === file)
      .sort((a, b) => (a.line ?? 0) - (b.line ?? 0));
    return [
      [styled("cyan", `${" ".repeat(width + 1)} --> `), place(quoted[0] as Evidence)],
      ...quoted.map(
        ({ line, text }): Line => [styled("cyan", `  ${String(line ?? "").padStart(width)} | `), text],
      ),
    ];
  });
}

function failureLines(failures: readonly LoneFailure[]): Line[] {
  const width = failures.reduce((most, { error }) => Math.max(most, error.length), 0);
  return [
    labelled("cyan", "note", `${counted(failures.length, "probe")} failed, holding up no other device`, ""),
    ...columns(
      failures.map(({ device, error, evidence }) => [
        `  ${device}`,
        [error.padEnd(width + 2), styled("dim", place(evidence))],
      ]),
    ),
  ];
}

function questionLines(questions: readonly OpenQuestion[]): Line[] {
  const rows = questions.map(({ device, suspects }): [Span, Span[]] => {
    const shown =
      suspects.slice(0, SUSPECTS_SHOWN).join(", ") + (suspects.length > SUSPECTS_SHOWN ? ", ..." : "");
    return [`  ${device}`, shown ? [styled("dim", `may wait for ${shown}`)] : []];
  });
  return [
    [
      styled("yellow", "error[unexplained]"),
      styled("bold", `: nothing shows what holds up ${counted(questions.length, "device")}`),
    ],
    "",
    ...columns(rows),
    "",
    ...evidenceLines(questions.flatMap(({ evidence }) => evidence)),
    ...[...new Set(questions.flatMap(({ hint }) => hint ?? []))].map((hint) =>
      labelled("cyan", "note", hint),
    ),
  ];
}
