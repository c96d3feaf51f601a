import fc from "fast-check";
import { expect, test } from "vitest";
import { decodeChunks } from "../../src/text/text.js";
import { SEEDED } from "../support/scenarios.js";

test("text decodes the same wherever its bytes are cut", () => {
  const text = fc.string({ unit: fc.constantFrom("a", "\n", "é", "€", "😀", "\ufeff"), maxLength: 60 });
  fc.assert(
    fc.property(
      text,
      fc.constantFrom("utf8", "utf16le"),
      fc.integer({ min: 3, max: 9 }),
      (each, encoding, size) => {
        const bytes = Buffer.from(`\ufeff${each}`, encoding);
        const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, i) =>
          bytes.subarray(i * size, (i + 1) * size),
        );
        expect([...decodeChunks(chunks)].join("")).toBe(each);
      },
    ),
    { ...SEEDED, numRuns: 300 },
  );
});
