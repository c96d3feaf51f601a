// The browser's build is the same code without worker threads, and loads in half the time.
import { Gunzip } from "fflate/browser";
import { concatenated, hasMagic, type Input, peek, piecesOf } from "./input.js";
import { InputError } from "./input-error.js";

/** Deflate packs up to a thousandfold, so small pieces keep what one of them yields small. */
const PACKED_BYTES = 1 << 13;
/** Tape blocking may put zeros after the trailer. */
const TRAILER_WITHIN = 1 << 14;

function crcOfByte(_: unknown, byte: number): number {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? 0xedb88320 ^ (crc >>> 1) : crc >>> 1;
  return crc;
}

function crc32(table: Int32Array, bytes: Uint8Array, before: number): number {
  let crc = ~before;
  for (let i = 0; i < bytes.length; i++) crc = (table[(crc ^ (bytes[i] ?? 0)) & 0xff] ?? 0) ^ (crc >>> 8);
  return ~crc;
}

export const isGzip = (head: Uint8Array): boolean => hasMagic(head, "\x1f\x8b");

/** fflate does not look at the checksum, without which a damaged byte would silently change a name. */
function* inflated(input: Input): Generator<Uint8Array> {
  const damaged = () =>
    new InputError("this gzip file is damaged; unpack it first, as with zcat", { file: input.name });
  const ready: Uint8Array[] = [];
  const table = Int32Array.from({ length: 256 }, crcOfByte);
  let crc = 0;
  let tail: Uint8Array = new Uint8Array();
  const stream = new Gunzip((bytes) => {
    crc = crc32(table, bytes, crc);
    ready.push(bytes);
  });
  stream.onmember = () => {
    crc = 0;
  };
  const push = (piece: Uint8Array, isLast: boolean) => {
    try {
      stream.push(piece, isLast);
    } catch {
      throw damaged();
    }
    return ready.splice(0);
  };
  for (const chunk of input.chunks()) {
    tail = concatenated([tail, chunk]).subarray(-TRAILER_WITHIN);
    for (const piece of piecesOf(chunk, PACKED_BYTES)) yield* push(piece, false);
  }
  yield* push(new Uint8Array(), true);
  const trailer = String.fromCharCode(...[0, 8, 16, 24].map((shift) => (crc >>> shift) & 0xff));
  if (!String.fromCharCode(...tail).includes(trailer)) throw damaged();
}

/** The input with gzip undone as it is read, or the input itself if it is not packed. */
export const gunzipped = (input: Input): Input =>
  isGzip(input.head) ? peek(input.name, inflated(input)) : input;
