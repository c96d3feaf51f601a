import { concatenated, hasMagic, type Input } from "./input.js";
import { InputError } from "./input-error.js";

const BLOCK = 512;
const MAX_NAME_BYTES = 1 << 16;

export interface TarFile {
  readonly path: string;
  readonly size: number;
  /** Can be read only until the next file is asked for. */
  readonly content: Iterable<Uint8Array>;
}

export const isTar = (head: Uint8Array): boolean => hasMagic(head, "ustar", 257) && head.includes(0);

const textOf = (bytes: Uint8Array): string => new TextDecoder().decode(bytes).replace(/\0.*/s, "");

function hasRightSum(header: Uint8Array): boolean {
  const sum = header.reduce((total, byte, at) => total + (at >= 148 && at < 156 ? 32 : byte), 0);
  return sum === Number.parseInt(textOf(header.subarray(148, 156)), 8);
}

/** The regular files of a POSIX or GNU tar, as it is read. Nothing is written, and links are left out. */
export function* filesOfTar(input: Input): Generator<TarFile> {
  const source = input.chunks()[Symbol.iterator]();
  let chunk: Uint8Array = new Uint8Array();
  let at = 0;
  const fault = (what: string) =>
    new InputError(`this tar is ${what}`, { file: input.name, place: `byte ${at}` });

  function hasMore(): boolean {
    while (chunk.length === 0) {
      const { done, value } = source.next();
      if (done) return false;
      chunk = value;
    }
    return true;
  }
  function* upTo(end: number): Generator<Uint8Array> {
    while (at < end) {
      if (!hasMore()) throw fault("cut short");
      const piece = chunk.subarray(0, end - at);
      chunk = chunk.subarray(piece.length);
      at += piece.length;
      yield piece;
    }
  }
  const take = (size: number) => concatenated([...upTo(at + size)]);

  let longPath: string | undefined;
  while (hasMore()) {
    const header = take(BLOCK);
    if (header.every((byte) => byte === 0)) continue;
    const field = (start: number, length: number) => textOf(header.subarray(start, start + length));
    const size = Number.parseInt(field(124, 12), 8);
    if (!hasRightSum(header) || !(size >= 0)) throw fault("damaged");
    const next = at + Math.ceil(size / BLOCK) * BLOCK;
    const type = field(156, 1);
    if ((type === "L" || type === "x") && size <= MAX_NAME_BYTES) {
      const text = textOf(take(size));
      longPath = type === "L" ? text : /^\d+ path=(.*)/m.exec(text)?.[1];
    } else if (type !== "K") {
      const folder = hasMagic(header, "ustar\0", 257) ? field(345, 155) : "";
      const path = (longPath ?? `${folder}/${field(0, 100)}`).replace(/^(?:\.?\/)+/, "");
      longPath = undefined;
      if (type === "0" || type === "") yield { path, size, content: upTo(at + size) };
    }
    for (const _ of upTo(next));
  }
}
