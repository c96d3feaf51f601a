import { fromBase64, isBase64 } from "../../text/base64.js";
import { gunzipped } from "../../text/gzip.js";
import { peek } from "../../text/input.js";

export interface Section {
  /** The line of its heading. */
  readonly start: number;
  readonly lines: { readonly text: string; readonly line: number }[];
}

export type Sections = ReadonlyMap<string, Section>;

const MAX_FILE_BYTES = 64 << 20;

/** The rows of a section that have `columns` columns or more, each after its line number. */
export const rowsOf = (section: Section | undefined, columns: number): [number, ...string[]][] =>
  (section?.lines ?? [])
    .map(({ text, line }): [number, ...string[]] => [line, ...text.split("|")])
    .filter((row) => row.length > columns);

export function fromHex(lines: readonly string[]): Uint8Array {
  const digits = lines.filter((line) => /^[0-9a-f]+$/.test(line)).join("");
  return Uint8Array.from({ length: digits.length / 2 }, (_, i) =>
    Number.parseInt(digits.slice(2 * i, 2 * i + 2), 16),
  );
}

/** The bytes of `NAME base64` or `NAME hex`, by what the board's BusyBox had to offer, with gzip undone. */
export function fileIn(sections: Sections, name: string): Uint8Array | undefined {
  const [base64, hex] = ["base64", "hex"].map((form) =>
    sections.get(`${name} ${form}`)?.lines.map(({ text }) => text),
  );
  const bytes = base64 ? fromBase64(base64.filter(isBase64).join("")) : hex && fromHex(hex);
  return bytes && gunzipped(peek("", bytes)).bytes(MAX_FILE_BYTES);
}
