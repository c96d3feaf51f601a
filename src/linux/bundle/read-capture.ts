import type { Input } from "../../text/input.js";
import { decodeChunks, decodeText } from "../../text/text.js";
import type { Damage } from "../kernel-log/damage.js";
import type { Fact } from "../kernel-log/facts.js";
import { readKernelLog } from "../kernel-log/read-kernel-log.js";
import { type Bundle, isBundle, readBundle } from "./read-bundle.js";

export interface CaptureSink {
  fact(fact: Fact): void;
  /** A bundle belongs to the boot whose facts came last. */
  bundle(bundle: Bundle): void;
  damage(damage: Damage): void;
}

/** Reads any text that a console showed: logs, `devices_deferred` and bundles. */
export function readCapture(input: Input, sink: CaptureSink): void {
  const chunks = decodeChunks(input.chunks());
  if (isBundle(decodeText(input.head))) sink.bundle(readBundle(chunks, (fact) => sink.fact(fact)));
  else for (const fact of readKernelLog(chunks)) sink.fact(fact);
}
