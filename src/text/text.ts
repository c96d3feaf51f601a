import { InputError } from "./input-error.js";

type Encoding = "utf-8" | "utf-16le" | "utf-16be";

/** Tells the encoding from a byte-order mark or, without one, from where the zero bytes fall. */
export function detectEncoding(head: Uint8Array): Encoding {
  if (head[0] === 0xff && head[1] === 0xfe) return "utf-16le";
  if (head[0] === 0xfe && head[1] === 0xff) return "utf-16be";
  const pairs = Math.min(head.length, 1024) >> 1;
  let little = 0;
  let big = 0;
  for (let i = 0; i < pairs; i++) {
    const first = head[2 * i];
    const second = head[2 * i + 1];
    if (first && !second) little++;
    if (!first && second) big++;
  }
  if (little > 0.8 * pairs) return "utf-16le";
  return big > 0.8 * pairs ? "utf-16be" : "utf-8";
}

/** Decodes a whole file, without its byte-order mark and with `\n` for every line ending. */
export function decodeText(bytes: Uint8Array): string {
  return new TextDecoder(detectEncoding(bytes)).decode(bytes).replace(/\r\n?/g, "\n");
}

/** Decodes a file piece by piece. Line endings are left as they come. */
export function* decodeChunks(chunks: Iterable<Uint8Array>): Generator<string> {
  // Decoding in one go is several times faster, and right for UTF-8 where no character straddles either end.
  const inOneGo = new TextDecoder("utf-8", { ignoreBOM: true });
  let decoder: TextDecoder | undefined;
  let startsWhole = false;
  for (const chunk of chunks) {
    decoder ??= new TextDecoder(detectEncoding(chunk));
    const endsWhole = decoder.encoding === "utf-8" && (chunk.at(-1) ?? 0xff) < 0x80;
    yield startsWhole && endsWhole ? inOneGo.decode(chunk) : decoder.decode(chunk, { stream: true });
    startsWhole = endsWhole;
  }
  if (decoder) yield decoder.decode();
}

/** What decoding leaves in place of bytes that are no text. */
export const UNDECODED = "\ufffd";

/** Which code page it was cannot be told, and a guess would silently change a name. */
export const notUnicode = (line: number): InputError =>
  new InputError("this is neither UTF-8 nor UTF-16; save the file as UTF-8", { place: `line ${line}` });
