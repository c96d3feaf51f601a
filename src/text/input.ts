import { InputError } from "./input-error.js";

export const CHUNK_BYTES = 1 << 16;
const MIB = 1 << 20;
/** The most that is held in memory at once. Logs are streamed, so this does not bind them. */
export const MAX_WHOLE_BYTES = 512 * MIB;

/** An input whose start is known, so that its kind can be told before the rest is read. */
export interface Input {
  /** The name for messages. */
  readonly name: string;
  /** The first 64 KiB or more, or all of a shorter input. */
  readonly head: Uint8Array;
  /** The content in pieces, from the start. An input can be read only once. */
  chunks(): Iterable<Uint8Array>;
  /** The whole content, refused when it is larger than `maxBytes`. */
  bytes(maxBytes?: number): Uint8Array;
}

export const tooLarge = (file: string, limit: number) =>
  new InputError(`larger than the limit of ${limit / MIB} MiB`, { file });

export function* piecesOf(bytes: Uint8Array, size = CHUNK_BYTES): Generator<Uint8Array> {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

export function concatenated(pieces: readonly Uint8Array[]): Uint8Array {
  if (pieces.length === 1 && pieces[0]) return pieces[0];
  const whole = new Uint8Array(pieces.reduce((size, { length }) => size + length, 0));
  let at = 0;
  for (const piece of pieces) {
    whole.set(piece, at);
    at += piece.length;
  }
  return whole;
}

/** Reads the start of `content`, and keeps the rest for later. */
export function peek(name: string, content: Uint8Array | Iterable<Uint8Array>): Input {
  const source = (content instanceof Uint8Array ? piecesOf(content) : content)[Symbol.iterator]();
  const start: Uint8Array[] = [];
  for (let size = 0; size < CHUNK_BYTES; ) {
    const { done, value } = source.next();
    if (done) break;
    start.push(value);
    size += value.length;
  }
  const head = concatenated(start);
  function* chunks() {
    yield* piecesOf(head);
    for (let next = source.next(); !next.done; next = source.next()) yield* piecesOf(next.value);
  }
  function bytes(maxBytes = MAX_WHOLE_BYTES) {
    const all: Uint8Array[] = [];
    let size = 0;
    for (const chunk of chunks()) {
      size += chunk.length;
      if (size > maxBytes) throw tooLarge(name, maxBytes);
      all.push(chunk);
    }
    return concatenated(all);
  }
  return { name, head, chunks, bytes };
}

/** Whether `bytes` has these Latin-1 characters at `offset`. */
export const hasMagic = (bytes: Uint8Array, magic: string, offset = 0): boolean =>
  [...magic].every((character, i) => bytes[offset + i] === character.charCodeAt(0));
