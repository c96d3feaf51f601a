import type { Entry } from "./wrappers.js";

const LOOKS_LIKE_JSON = /^(?:[[{},\]\s]*"\w+"\s*:|\s*[{},\]]+\s*$)/;
const FIELD =
  /"(msg|MESSAGE|time|_SOURCE_MONOTONIC_TIMESTAMP|_TRANSPORT)"\s*:\s*("(?:[^"\\]|\\.)*"|[\d.]+)|"(?:[^"\\]|\\.)*"?|\}/g;

function parsed(json: string): string | undefined {
  try {
    return String(JSON.parse(json));
  } catch {
    return undefined;
  }
}

/** Reads `dmesg --json` and `journalctl -o json` field by field, however they are spread over lines. */
export class JsonRecords {
  private fields: Record<string, string | undefined> = {};
  private line = 0;

  /** The records that end on this line, or undefined if the line is no JSON. */
  take(raw: string, line: number): Entry[] | undefined {
    const first = raw[0];
    if (first === "[" ? raw[1] !== "{" : first === undefined || !' \t{}]"'.includes(first)) return undefined;
    if (!LOOKS_LIKE_JSON.test(raw)) return undefined;
    const out: Entry[] = [];
    for (const [token, name, value] of raw.matchAll(FIELD)) {
      if (token === "}") this.close(out);
      if (name === undefined || value === undefined) continue;
      this.fields[name] = parsed(value);
      if (name === "msg" || name === "MESSAGE") this.line = line;
    }
    return out;
  }

  private close(out: Entry[]): void {
    const { msg, MESSAGE, time, _SOURCE_MONOTONIC_TIMESTAMP: usecs, _TRANSPORT } = this.fields;
    this.fields = {};
    const text = (time === undefined ? MESSAGE : msg)?.replace(/\s+/g, " ").trim();
    if (text === undefined || (_TRANSPORT ?? "kernel") !== "kernel") return;
    const clock = time === undefined ? Number(usecs) : Math.round(Number(time) * 1e6);
    out.push({
      text,
      line: this.line,
      time: Number.isFinite(clock) ? clock : undefined,
      stamp: "kernel",
      width: 0,
    });
  }
}
