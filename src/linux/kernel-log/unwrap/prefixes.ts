import { type Anchor, anchorOf, isPlain } from "./anchors.js";
import type { Entry, Layer, Page } from "./page.js";
import { hasClock, shapeOf } from "./shape.js";

const MAX_SHAPES = 32;
/** A kernel message comes right after a login prompt or half a word, whatever is on the screen. */
const NO_PREFIX =
  /(?:[\p{L}\p{N}]|\w[.@/_=]|[a-z][-|]|(?<!\S)0[0-9a-f]{3}:(?:\w\w:)?|(?:login|Password): )$|^\s*$|\[ +OK +\]|\|\//u;
const LIKE_PROMPT = /(?:^|\S|[/~]\S* )[#$] $/;

interface Shape {
  readonly pattern: RegExp;
  readonly isClock: boolean;
  /** It looks like a kernel's stamp, or like a prompt, so that only most lines together can tell. */
  readonly isDoubtful: boolean;
  /** It starts with a stamp, so that a line which has it is recognised from its very start. */
  readonly hasStamp: boolean;
  /** How many recognised lines of this page have it. */
  votes: number;
  isLearnt: boolean;
}

interface Sighting extends Anchor {
  readonly shape: Shape | undefined;
}

const BARE: Sighting = { at: 0, isFirm: true, followsStamp: false, shape: undefined };

function lengthOf({ pattern }: Shape, text: string): number {
  pattern.lastIndex = 0;
  return pattern.test(text) ? pattern.lastIndex : -1;
}

/**
 * Takes off what a terminal, a logger, a CI runner, a mail program or `grep` put before each line. No tool is
 * known by name: what stands before the lines that are recognised is looked for before their neighbours.
 */
class Prefixes {
  private readonly shapes = new Map<string, Shape>();
  /** The shape of the last recognised line, if it had a prefix. */
  private current: Shape | undefined;
  private lastSeen: Shape | undefined;

  strip(page: Page): Page {
    const { lines } = page;
    for (const shape of this.shapes.values()) shape.votes = 0;
    // The kernel's own stamp may stand before a program's line, or a runner's look just like it.
    const mayNest = page.has("\t", /(?<=\w)\t(?:$|[\w,.+-]+: )/my) || page.text.includes("|/");
    const sightings = lines.map((entry) => this.sight(entry, mayNest));
    if (this.shapes.size === 0) return page;
    this.judge(lines, sightings);
    const learnt = [...this.shapes.values()].filter(({ isLearnt }) => isLearnt);
    let isChanged = false;
    const cut = (entry: Entry, length: number) => {
      if (length <= 0) return false;
      entry.text = entry.text.slice(length);
      isChanged = true;
      return true;
    };
    /** The lines from here to the present one are as they came. */
    let untouched = 0;
    for (const [i, entry] of lines.entries()) {
      const { at = 0, shape, isFirm = false } = sightings[i] ?? {};
      const known = this.current && entry.stamp === "none" ? lengthOf(this.current, entry.text) : -1;
      // What follows a known prefix is judged by itself, in the next round.
      const isLonger = known > 0 && known < at && shape !== this.current;
      const isShorter = known > at && this.current?.hasStamp;
      if (shape?.isLearnt && (isFirm || known < 0) && !isLonger && !isShorter) {
        for (const earlier of lines.slice(untouched, i).reverse())
          if (!cut(earlier, lengthOf(shape, earlier.text)) && earlier.text !== "") break;
        this.current = shape;
        cut(entry, at);
      } else if (shape?.isDoubtful && shape.votes > 1 && sightings[i]?.followsStamp) cut(entry, at);
      else if (known > 0 && (at > 0 || !isFirm || this.current?.hasStamp)) cut(entry, known);
      else if (at === 0 && sightings[i]) this.current = undefined;
      else if (!this.current || !learnt.some((other) => cut(entry, lengthOf(other, entry.text)))) continue;
      untouched = i + 1;
    }
    for (const [source, shape] of this.shapes)
      if (shape.votes === 0 && shape !== this.current) this.shapes.delete(source);
    return isChanged ? page.with(lines) : page;
  }

  private sight({ text, stamp }: Entry, mayNest: boolean): Sighting | undefined {
    if (stamp !== "none" || (isPlain(text) && !(mayNest && /\t|@|\|\//.test(text)))) return BARE;
    const found = anchorOf(text);
    if (!found) return undefined;
    // A quote opens a string, which the next round takes from there.
    const anchor = /["']/.test(text[found.at - 1] ?? "") ? { ...found, at: found.at - 1 } : found;
    const shape = this.shapeFor(text, anchor);
    if (shape) shape.votes++;
    this.lastSeen = shape ?? this.lastSeen;
    const isBare = !shape && text.slice(0, anchor.at).trim() === "";
    return { at: isBare ? 0 : anchor.at, isFirm: anchor.isFirm, followsStamp: anchor.followsStamp, shape };
  }

  private shapeFor(text: string, { at, followsStamp }: Anchor): Shape | undefined {
    if (at === 0) return undefined;
    if (this.lastSeen?.votes && lengthOf(this.lastSeen, text) === at) return this.lastSeen;
    const prefix = text.slice(0, at);
    if (NO_PREFIX.test(prefix)) return undefined;
    const source = shapeOf(prefix);
    if (!this.shapes.has(source) && this.shapes.size < MAX_SHAPES) {
      const isDoubtful = (followsStamp && /^(?:\[[^\]]*\]|\S+) $/.test(prefix)) || LIKE_PROMPT.test(prefix);
      this.shapes.set(source, {
        pattern: new RegExp(source, "uy"),
        isClock: hasClock(prefix),
        isDoubtful,
        hasStamp: followsStamp,
        votes: 0,
        isLearnt: false,
      });
    }
    return this.shapes.get(source);
  }

  /** One line alone may have had anything before it. */
  private judge(lines: readonly Entry[], sightings: readonly (Sighting | undefined)[]): void {
    const recognised = sightings.filter(Boolean).length;
    for (const [i, sighting] of sightings.entries()) {
      const shape = sighting?.shape;
      if (!shape) continue;
      // Where a message cut into a line, the line before may well start alike, but the rest that follows does not.
      const neighbour = lines[i + 1] ?? lines[i - 1];
      const isShared = () => neighbour !== undefined && lengthOf(shape, neighbour.text) > 0;
      if (shape.isDoubtful)
        shape.isLearnt = 2 * shape.votes > recognised || (shape.isLearnt && shape === this.current);
      else
        shape.isLearnt ||=
          shape.isClock ||
          !sighting.isFirm ||
          (shape.votes > 1 && 4 * shape.votes > recognised) ||
          isShared();
    }
  }
}

export function prefixes(): Layer {
  const learner = new Prefixes();
  return (page) => learner.strip(page);
}
