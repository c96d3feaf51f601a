import { anchorOf, KERNEL_TIME } from "./anchors.js";
import { type Entry, joiner, type Layer, linesOf, pieceOf } from "./page.js";

const STRING = String.raw`"[^"\\]*(?:\\.[^"\\]*)*"|'[^'\\]*(?:(?:\\.|'')[^'\\]*)*'`;
const KEY = String.raw`["']?([\w.@-]{1,64})["']?`;
/** A field, a string that is none's value, or the end of a record. */
const TOKEN = new RegExp(
  String.raw`(?<![\w.@-])${KEY}\s*[:=]\s*(?:b?(${STRING})|([\w.-]+))|"[^"\\]*(?:\\.[^"\\]*)*"?|\}`,
  "g",
);
/** A line of JSON that is spread over several. */
const SPREAD = /^[\s[{},\]]*"[\w.@-]+"\s*:|^\s*[{},\]][\s{},\]]*$/;
/** LAVA's record in YAML's block style, whose last field is the text. */
const BLOCK = new RegExp(`^(?:- | {2})(?:dt: |lvl: |(msg): (?=(?:${STRING})$))`);
/** JSON, YAML's flow style, Python's `repr` or logfmt, behind any prefix. */
const OPENING = new RegExp(String.raw`\{\s*${KEY}\s*:|(?<![\w-])(?:msg|message|log|line)="`);
const STAMP = new RegExp(KERNEL_TIME);
/** A line that is one string: in an array, a column of CSV, or a recording by asciinema. */
const QUOTED =
  /^\s*(?:- |\[[\d.]+, ?"o", ?)?b?("[^"\\]*(?:(?:\\.|"")[^"\\]*)*"|'[^'\\]*(?:(?:\\.|'')[^'\\]*)*')(?:[\]}]|,.*)?\s*$/;
const USUAL_KEYS = ["msg", "MESSAGE", "message", "log", "line", "text"];
const MAX_FIELDS = 256;
const MAX_OPEN_LENGTH = 1 << 16;

const ESCAPES: Record<string, string> = {
  n: "\n",
  r: "\r",
  t: "\t",
  e: "\x1b",
  b: "\b",
  a: "",
  f: "",
  0: "",
  _: " ",
};

/** The escapes of JSON, YAML, Python and CSV at once, which agree where they overlap. */
export const unescaped = (text: string): string =>
  text.replace(/\\(?:u([0-9a-fA-F]{4})|x([0-9a-fA-F]{2})|(.))/g, (_, long, short, other) =>
    other ? (ESCAPES[other] ?? other) : String.fromCharCode(Number.parseInt(long ?? short, 16)),
  );

function unquoted(token: string): string {
  const quote = token[0];
  if (quote !== '"' && quote !== "'") return token;
  const text = token.slice(1, -1);
  return unescaped(text.includes("\\") ? text : text.replaceAll(quote + quote, quote));
}

/** Reads records field by field, however they are spread over lines, and learns which field holds the text. */
class Records {
  private fields = new Map<string, readonly [token: string, from: Entry]>();
  private key: string | undefined;
  /** Values bring their own line endings, so that one without is only a part of a line. */
  private isStream = false;
  private open: Entry | undefined;
  lines: Entry[] = [];

  read(entry: Entry): void {
    const { text } = entry;
    const opening = OPENING.exec(text);
    const block = BLOCK.exec(text);
    const isSpread = SPREAD.test(text) || block !== null;
    if (entry.stamp !== "none" || !(isSpread || (opening && !STAMP.test(text.slice(0, opening.index))))) {
      const quoted = entry.stamp === "none" ? QUOTED.exec(text)?.[1] : undefined;
      this.isStream ||= quoted !== undefined && /^\[\d/.test(text);
      return quoted === undefined ? this.keep(entry) : this.add(entry, unquoted(quoted));
    }
    let found = false;
    for (const [token, name, string, bare] of text.matchAll(TOKEN)) {
      if (token === "}") found = this.close() || found;
      else if (name && this.fields.size < MAX_FIELDS) this.fields.set(name, [string ?? bare ?? "", entry]);
    }
    if (block?.[1]) this.close();
    if (isSpread) return;
    if (!this.close() && !found && !/^[\s[-]*\{/.test(text)) this.keep(entry);
    this.fields.clear();
  }

  flush(): void {
    if (this.open) this.add(this.open, "\n");
  }

  private keep(entry: Entry): void {
    if (entry.text !== "") this.flush();
    this.lines.push(entry);
  }

  private textField(): readonly [string, Entry] | undefined {
    const { fields } = this;
    if (this.key !== undefined && fields.has(this.key)) return fields.get(this.key);
    const isConsoles = (token: string) => /^["']/.test(token) && unquoted(token).split("\n").some(anchorOf);
    const [key] = [...fields].find(([, [token]]) => isConsoles(token)) ?? [];
    this.key = key ?? this.key;
    return fields.get(key ?? USUAL_KEYS.find((each) => fields.has(each)) ?? "");
  }

  /** Says whether the record had a text. */
  private close(): boolean {
    const [token, from] = this.textField() ?? [];
    if (token === undefined || !from) return false;
    const { fields } = this;
    this.fields = new Map();
    const field = (name: string) => unquoted(fields.get(name)?.[0] ?? "");
    // LAVA's own remarks, and the journal's records of programs, were never on the console.
    const isLavas = fields.has("dt") && !["", "target", "feedback"].includes(field("lvl"));
    if (isLavas || !["", "kernel"].includes(field("_TRANSPORT"))) return true;
    const isDmesgs = fields.has("pri") || /^\d{1,6}(?:\.\d+)?$/.test(fields.get("time")?.[0] ?? "");
    if (!isDmesgs && !fields.has("MESSAGE")) {
      this.add(from, unquoted(token));
      return true;
    }
    const usecs = isDmesgs
      ? Number.parseFloat(field("time")) * 1e6
      : Number.parseInt(field("_SOURCE_MONOTONIC_TIMESTAMP"), 10);
    const entry = pieceOf(from, unquoted(token).replace(/\s+/g, " ").trim());
    entry.time = Number.isFinite(usecs) ? Math.round(usecs) : undefined;
    entry.stamp = "kernel";
    this.keep(entry);
    return true;
  }

  private add(from: Entry, value: string): void {
    this.isStream ||= value.endsWith("\n");
    const start = this.open ?? from;
    const text = (this.open?.text ?? "") + value;
    // The rest stays as it came, since a colour code or a line ending may be only half there.
    const end = this.isStream && text.length < MAX_OPEN_LENGTH ? text.lastIndexOf("\n") + 1 : text.length;
    if (end > 0 || !this.isStream)
      for (const each of linesOf(text.slice(0, end).replace(/\r*\n$/, "")))
        this.lines.push(pieceOf(start, each));
    this.open = end < text.length ? pieceOf(end > 0 ? from : start, text.slice(end)) : undefined;
  }
}

const CONTINUED = /^[\d-]{10}T[\d:.]{8,18}Z [0-9a-f]{2}[OE]\+/;
const AT_CONTINUED = /(?<=\dZ [0-9a-f]{2}[OE])\+/y;

/** GitLab's runner stamps each write, and marks with a plus one that goes on with the line before. */
export function continued(): Layer {
  const join = joiner();
  let isOn = false;
  return (page) => {
    isOn ||= page.has("+", AT_CONTINUED);
    if (!isOn) return page;
    return join(page, (open, { text }) => {
      if (!CONTINUED.test(text) || open.text.length > MAX_OPEN_LENGTH) return false;
      open.text += text.replace(CONTINUED, "");
      open.width = open.text.length;
      return true;
    });
  };
}

const AT_FIELD = /"[\w.@-]+"\s*:|(?<=^ {0,8}(?:- )?b?|msg: |(?:msg|message|log|line)=|"o", ?)"/my;
const AT_SINGLE_QUOTE = /(?<=^ {0,8}(?:- )?b?|\{|msg: )'/my;

/** Text that was put in quotes: by `dmesg --json`, the journal, LAVA, Docker, or any other logger. */
export function records(): Layer {
  const reader = new Records();
  let isOn = false;
  return (page) => {
    isOn ||= page.has('"', AT_FIELD) || page.has("'", AT_SINGLE_QUOTE);
    if (!isOn) return page;
    for (const entry of page.lines) reader.read(entry);
    if (page.isLast) reader.flush();
    const { lines } = reader;
    reader.lines = [];
    const isSame = lines.length === page.lines.length && lines.every((entry, i) => entry === page.lines[i]);
    return isSame ? page : page.with(lines);
  };
}
