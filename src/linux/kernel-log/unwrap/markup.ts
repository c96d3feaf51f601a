import type { Layer } from "./page.js";

const ENTITY = /&(?:#(\d{1,6})|#x([0-9a-f]{1,5})|([a-z]{2,7}));/gi;
const NAMED = new Map(
  Object.entries({
    amp: "&",
    lt: "<",
    gt: ">",
    quot: '"',
    apos: "'",
    nbsp: " ",
    ensp: " ",
    emsp: "\t",
    Tab: "\t",
    NewLine: "\n",
    ...{ lbrack: "[", rbrack: "]", lsqb: "[", rsqb: "]", lpar: "(", rpar: ")", vert: "|", sol: "/" },
    ...{ colon: ":", comma: ",", period: ".", commat: "@", lowbar: "_", num: "#", plus: "+", equals: "=" },
  }),
);
/** Only these, since kernels print such things as `<NULL>`, `<TASK>` and `<b0001234>`. */
const TAG =
  /<\/?(?:a|b|i|u|p|br|em|tt|td|tr|th|li|ul|ol|h\d|div|pre|span|code|samp|font|body|html|table|tbody|strong|details|summary|blockquote|wbr)(?: [^<>]{0,2000})?\/?>|<!\[CDATA\[/gi;
/** Any other element around each line, as in a test runner's XML. The kernel's own are in capitals. */
const CLOSING_TAG = /<\/[a-z][\w:-]{0,40}>$/;
const AT_CLOSING_TAG = new RegExp(CLOSING_TAG.source, "my");
const ENDS_LINE = /^<(?:!\[CDATA|br|\/?(?:p|div|pre|tr|li|h\d|summary|blockquote))\b/i;
const [AT_ENTITY, AT_TAG] = [new RegExp(ENTITY.source, "iy"), new RegExp(TAG.source, "iy")];

function character(entity: string, decimal?: string, hex?: string, name?: string): string {
  if (name) return NAMED.get(name) ?? entity;
  return String.fromCodePoint(decimal ? Number(decimal) : Number.parseInt(hex ?? "", 16));
}

const withoutTags = (text: string) =>
  text
    .replace(TAG, (tag) => (ENDS_LINE.test(tag) ? "\n" : /^<\/td/i.test(tag) ? " " : ""))
    .replace(/^\n+|(?<![ \n]) ?\n+$/g, "");

/** A saved web page, or a mail's HTML part. */
export const html = (): Layer => (page) => {
  let untagged = page.has("<", AT_TAG) ? page.rewritten(withoutTags) : page;
  if (untagged.has("</", AT_CLOSING_TAG))
    untagged = untagged.rewritten((text) => text.replace(CLOSING_TAG, ""));
  return untagged.has("&", AT_ENTITY)
    ? untagged.rewritten((text) => text.replace(ENTITY, character))
    : untagged;
};

/** ACPI's paths have `\_`, but never after a letter. A table escapes the bars of a bundle's rows. */
const AT_ESCAPE = /\\[[\]]|(?<=[a-z])\\_|(?<=\brelease)\\\|\d/y;
/** The fences of Jira and of forums, which may share a line with what they hold. */
const FENCE = /\{(?:code(?::[^}]{0,80})?|noformat|quote)\}|\[\/?(?:code|quote)(?:=[^\]]{0,80})?\]/gi;
const AT_FENCE = new RegExp(FENCE.source, "iy");
const INLINE_CODE = /^([\s>*-]*)(?:`{1,3}([^`]+)`{1,3}|\{\{(.+)\}\}|\*\*(.+)\*\*)(?: *| ?\\+)$/;

/** Markdown's escapes and code spans, and their like in Jira and BBCode. */
export function markdown(): Layer {
  let isEscaped = false;
  return (start) => {
    let page = start;
    // In JSON the escapes are doubled, and wait for the next round.
    isEscaped ||= page.has("\\", AT_ESCAPE) && !page.has("\\\\", /\\\\[[\]_]/y);
    if (isEscaped) page = page.rewritten((text) => text.replace(/\\([!#-/:-@[-`{-~])/g, "$1"));
    if (page.has("{", AT_FENCE) || page.has("[/", AT_FENCE))
      page = page.rewritten((text) => text.replace(FENCE, "\n```\n").replace(/^\n/, ""));
    if (["`", "{{", "**"].some((mark) => page.text.includes(mark)))
      page = page.rewritten((text) => text.replace(INLINE_CODE, "$1$2$3$4"));
    return page;
  };
}
