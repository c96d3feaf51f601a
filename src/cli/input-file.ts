import { closeSync, fstatSync, openSync, readSync, type Stats } from "node:fs";
import { refusalOf } from "../text/containers.js";
import { gunzipped } from "../text/gzip.js";
import { CHUNK_BYTES, type Input, MAX_WHOLE_BYTES, peek, tooLarge } from "../text/input.js";
import { fileError, retryWhenBusy } from "./file-error.js";

const opened: Stats[] = [];

/** Whether this process has read the file as an input, under any name. */
export function isInput(file: Stats): boolean {
  return file.isFile() && opened.some(({ dev, ino }) => dev === file.dev && ino === file.ino);
}

export const nameOf = (path: string): string => (path === "-" ? "standard input" : path);

/** Opens a path, or standard input for `-`. Gzip is undone, and other archives are refused by name. */
export const openInput = (path: string): Input => unpacked(peek(nameOf(path), readChunks(path)));

/** The same for an input that comes bit by bit, such as a pipe, which is read to its end. */
export async function drainInput(name: string, chunks: AsyncIterable<Uint8Array>): Promise<Input> {
  const all: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    if (size > MAX_WHOLE_BYTES) throw tooLarge(name, MAX_WHOLE_BYTES);
    all.push(chunk);
  }
  return unpacked(peek(name, all));
}

function unpacked(packed: Input): Input {
  const input = gunzipped(packed);
  const refusal = refusalOf(input);
  if (refusal) throw refusal;
  return input;
}

/** The bytes of a file as they are. It is opened when the first are asked for. */
export function* readChunks(path: string): Generator<Uint8Array> {
  let fd = 0;
  try {
    if (path !== "-") fd = openSync(path, "r");
    opened.push(fstatSync(fd));
    for (let filled = CHUNK_BYTES; filled === CHUNK_BYTES; ) {
      const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
      filled = 0;
      for (let count = 1; count > 0 && filled < CHUNK_BYTES; filled += count) {
        count = retryWhenBusy(() => readSync(fd, chunk, filled, CHUNK_BYTES - filled, null));
      }
      if (filled > 0) yield chunk.subarray(0, filled);
    }
  } catch (error) {
    throw fileError(error, nameOf(path));
  } finally {
    if (fd !== 0) closeSync(fd);
  }
}
