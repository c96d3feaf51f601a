import { fstatSync } from "node:fs";
import { open } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { CHUNK_BYTES } from "../text/input.js";
import { InputError } from "../text/input-error.js";
import { fileError } from "./file-error.js";

const POLL_MS = 100;
/** Enough to tell an event log by, if no line has ended before. */
const PEEK_BYTES = 1024;

/** An input that is read as it comes. An empty chunk says that there is nothing more for now. */
export interface Stream {
  readonly name: string;
  readonly chunks: AsyncGenerator<Uint8Array>;
}

const NOTHING_YET = new Uint8Array();

/** A file from its start and on, as `tail -f` reads it. */
export function growingFile(name: string): Stream {
  async function* chunks() {
    const file = await open(name).catch((error) => Promise.reject(fileError(error, name)));
    try {
      for (let size = 0; ; ) {
        const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(CHUNK_BYTES), 0, CHUNK_BYTES, null);
        size += bytesRead;
        yield buffer.subarray(0, bytesRead);
        if (bytesRead > 0) continue;
        await sleep(POLL_MS);
        const now = await file.stat();
        if (now.isFile() && now.size < size)
          throw new InputError("the file has shrunk, so another run has replaced it; view it again");
      }
    } catch (error) {
      throw fileError(error, name);
    } finally {
      await file.close();
    }
  }
  return { name, chunks: chunks() };
}

export const isPiped = (): boolean => !fstatSync(0).isFile();

/**
 * Standard input with its first line. `openInput` would wait for 64 KiB, which a slow run takes long to
 * write.
 */
export async function peekAtPipe(): Promise<Stream & { readonly head: Uint8Array }> {
  const source: AsyncIterableIterator<Buffer> = process.stdin[Symbol.asyncIterator]();
  let head = Buffer.alloc(0);
  while (head.length < PEEK_BYTES && !head.includes("\n")) {
    const next = await source.next();
    if (next.done) break;
    head = Buffer.concat([head, next.value]);
  }
  async function* chunks() {
    try {
      yield head;
      yield NOTHING_YET;
      yield* source;
    } finally {
      process.stdin.destroy();
    }
  }
  return { name: "standard input", head, chunks: chunks() };
}
