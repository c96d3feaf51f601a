export const isBase64 = (line: string): boolean => /^[A-Za-z0-9+/]+={0,2}$|^={1,2}$/.test(line);

/** Takes digits that were cut short too, so that the reader of the bytes can say what is missing. */
export function fromBase64(padded: string): Uint8Array {
  const digits = padded.replaceAll("=", "");
  const text = atob(digits.length % 4 === 1 ? digits.slice(0, -1) : digits);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}
