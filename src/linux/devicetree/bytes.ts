const utf8 = new TextDecoder("utf-8", { ignoreBOM: true });
/** Up to this length, building a string by hand is faster than a call into the decoder. */
const SHORT = 128;
const NOT_ASCII = /[\x80-\xff]/;

/** The big-endian cell at a byte offset. Bytes beyond the end count as zero. */
export function cellAt(bytes: Uint8Array, at: number): number {
  const high = ((bytes[at] ?? 0) << 24) | ((bytes[at + 1] ?? 0) << 16);
  return (high | ((bytes[at + 2] ?? 0) << 8) | (bytes[at + 3] ?? 0)) >>> 0;
}

export function textAt(bytes: Uint8Array, start: number, end: number): string {
  const part = bytes.subarray(start, end);
  if (part.length > SHORT) return utf8.decode(part);
  const text: string = Reflect.apply(String.fromCharCode, undefined, part);
  return NOT_ASCII.test(text) ? utf8.decode(part) : text;
}
