import { closeSync, fstatSync, openSync, readSync, type Stats } from "node:fs";
import { createRequire } from "node:module";
import { InputError } from "../text/input-error.js";
import { fileError, retryWhenBusy } from "./file-error.js";

export const CHUNK_BYTES = 1 << 16;
const MIB = 1 << 20;
/** The most that is held in memory at once. Logs are streamed, so this binds them only when gzipped. */
const MAX_WHOLE_BYTES = 512 * MIB;

/** An input whose start is known, so that its kind can be told before the rest is read. */
export interface InputFile {
  /** The name for messages. */
  readonly name: string;
  /** The first 64 KiB, or all of a shorter file. */
  readonly head: Uint8Array;
  /** The content in pieces, from the start. An input can be read only once. */
  chunks(): Iterable<Uint8Array>;
  /** The whole content, refused when it is larger than `maxBytes`. */
  bytes(maxBytes?: number): Uint8Array;
}

const opened: Stats[] = [];

/** Whether this process has read the file as an input, under any name. */
export function isInput(file: Stats): boolean {
  return file.isFile() && opened.some(({ dev, ino }) => dev === file.dev && ino === file.ino);
}

/** Opens a path, or standard input for `-`. Gzip is undone. */
export function openInput(path: string): InputFile {
  const name = path === "-" ? "standard input" : path;
  let fd: number;
  try {
    fd = path === "-" ? 0 : openSync(path, "r");
    opened.push(fstatSync(fd));
  } catch (error) {
    throw fileError(error, name);
  }
  return unpacked(inputFile(name, readChunks(fd, name)));
}

/** Reads an input that comes bit by bit, such as a pipe, to its end. Gzip is undone. */
export async function drainInput(name: string, chunks: AsyncIterable<Uint8Array>): Promise<InputFile> {
  const all: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    if (size > MAX_WHOLE_BYTES) throw tooLarge(name, MAX_WHOLE_BYTES);
    all.push(chunk);
  }
  return unpacked(inputFile(name, piecesOf(Buffer.concat(all))));
}

const tooLarge = (file: string, limit: number) =>
  new InputError(`larger than the limit of ${limit / MIB} MiB`, { file });

function* piecesOf(bytes: Uint8Array): Generator<Uint8Array> {
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) yield bytes.subarray(at, at + CHUNK_BYTES);
}

function inputFile(name: string, source: Generator<Uint8Array>): InputFile {
  const head: Uint8Array = source.next().value ?? new Uint8Array();
  function* chunks() {
    yield head;
    yield* source;
  }
  function bytes(maxBytes = MAX_WHOLE_BYTES) {
    const all: Uint8Array[] = [];
    let size = 0;
    for (const chunk of chunks()) {
      size += chunk.length;
      if (size > maxBytes) throw tooLarge(name, maxBytes);
      all.push(chunk);
    }
    return all.length === 1 ? head : Buffer.concat(all);
  }
  return { name, head, chunks, bytes };
}

function* readChunks(fd: number, name: string): Generator<Uint8Array> {
  try {
    for (let filled = CHUNK_BYTES; filled === CHUNK_BYTES; ) {
      const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
      filled = 0;
      for (let count = 1; count > 0 && filled < CHUNK_BYTES; filled += count) {
        count = retryWhenBusy(() => readSync(fd, chunk, filled, CHUNK_BYTES - filled, null));
      }
      if (filled > 0) yield chunk.subarray(0, filled);
    }
  } catch (error) {
    throw fileError(error, name);
  } finally {
    if (fd !== 0) closeSync(fd);
  }
}

function unpacked(input: InputFile): InputFile {
  if (input.head[0] !== 0x1f || input.head[1] !== 0x8b) return input;
  const zlib: typeof import("node:zlib") = createRequire(import.meta.url)("node:zlib");
  const packed = input.bytes();
  let plain: Uint8Array;
  try {
    plain = zlib.gunzipSync(packed, { maxOutputLength: MAX_WHOLE_BYTES });
  } catch (error) {
    const cause =
      error instanceof RangeError ? `larger than ${MAX_WHOLE_BYTES / MIB} MiB unpacked` : "damaged";
    throw new InputError(`this gzip file is ${cause}; unpack it first, as with zcat`, { file: input.name });
  }
  return inputFile(input.name, piecesOf(plain));
}
