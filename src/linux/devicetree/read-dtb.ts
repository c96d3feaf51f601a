import { InputError } from "../../text/input-error.js";
import { counted } from "../../text/styled.js";
import { cellAt, textAt } from "./bytes.js";
import { TREE_LIMITS } from "./limits.js";
import type { DeviceTree } from "./tree.js";
import { type OpenNode, TreeBuilder } from "./tree-builder.js";

const MAGIC = 0xd00dfeed;
const OLDEST_VERSION = 16;
const NEWEST_VERSION = 17;

/** Byte offsets of the header's fields. */
const HEADER = {
  totalSize: 4,
  structure: 8,
  strings: 12,
  version: 20,
  lastCompatibleVersion: 24,
  stringsSize: 32,
  structureSize: 36,
  end: 40,
} as const;

const TOKEN = { beginNode: 1, endNode: 2, property: 3, nop: 4, end: 9 } as const;

interface Block {
  readonly start: number;
  readonly end: number;
}

/** Whether a file that starts with `head` is a flattened device tree. */
export const isDtb = (head: Uint8Array): boolean => cellAt(head, 0) === MAGIC;

/** Reads a flattened device tree. Its property values are views of `blob`, not copies. */
export function readDtb(blob: Uint8Array): DeviceTree {
  // Views of a plain array are much cheaper to make than those of a subclass such as Node's Buffer.
  const bytes = new Uint8Array(blob.buffer, blob.byteOffset, blob.length);
  const { structure, strings } = readHeader(bytes);
  return readStructure(bytes, structure, propertyNames(bytes, strings));
}

/** How many more DTBs follow the first, as in the lists that some boot loaders choose from. */
export function dtbsAfter(bytes: Uint8Array): number {
  let count = -1;
  for (let at = 0; cellAt(bytes, at) === MAGIC; count++) {
    at += Math.max(cellAt(bytes, at + HEADER.totalSize), HEADER.end);
    // Each may be padded to a page of memory or of flash.
    while (bytes[at] === 0 || bytes[at] === 0xff) at++;
  }
  return Math.max(count, 0);
}

function fail(at: number, reason: string): never {
  throw new InputError(reason, { place: `byte ${at}` });
}

function readHeader(bytes: Uint8Array): { structure: Block; strings: Block } {
  if (!isDtb(bytes)) fail(0, "not a DTB, which starts with the bytes d0 0d fe ed");
  if (bytes.length < HEADER.end) fail(bytes.length, "the DTB is cut off inside its header");
  const field = (at: number) => cellAt(bytes, at);
  const size = field(HEADER.totalSize);
  if (size > TREE_LIMITS.bytes) {
    fail(
      HEADER.totalSize,
      `the DTB claims ${counted(size, "byte")}; the limit is ${TREE_LIMITS.bytes >> 20} MiB`,
    );
  }
  if (size > bytes.length) {
    fail(bytes.length, `the DTB is cut off here; its header promises ${counted(size, "byte")}`);
  }
  const version = field(HEADER.version);
  if (version < OLDEST_VERSION || field(HEADER.lastCompatibleVersion) > NEWEST_VERSION) {
    fail(
      HEADER.version,
      `DTB version ${version} cannot be read; ${OLDEST_VERSION} and ${NEWEST_VERSION} can`,
    );
  }
  const block = (name: string, startField: number, length: number | undefined): Block => {
    const start = field(startField);
    const end = length === undefined ? size : start + length;
    if (start < HEADER.end || start > size || end > size) {
      fail(
        startField,
        `the ${name} block (bytes ${start} to ${end}) lies outside the DTB's ${counted(size, "byte")}`,
      );
    }
    return { start, end };
  };
  return {
    structure: block("structure", HEADER.structure, version > 16 ? field(HEADER.structureSize) : undefined),
    strings: block("strings", HEADER.strings, field(HEADER.stringsSize)),
  };
}

/** Where the name at `start` ends. */
function endOfName(bytes: Uint8Array, start: number, block: Block): number {
  const limit = Math.min(block.end, start + TREE_LIMITS.nameLength + 1);
  for (let at = start; at < limit; at++) if (bytes[at] === 0) return at;
  return fail(
    start,
    limit === block.end
      ? "a name runs past the end of its block"
      : `a name is longer than ${TREE_LIMITS.nameLength} bytes`,
  );
}

/** Gives the name that the offset at byte `at` points to. Most are shared, so each is decoded once. */
function propertyNames(bytes: Uint8Array, strings: Block): (at: number) => string {
  const names = new Map<number, string>();
  return (at) => {
    const start = strings.start + cellAt(bytes, at);
    let name = names.get(start);
    if (name === undefined) {
      if (start >= strings.end) fail(at, "a property's name lies outside the strings block");
      name = textAt(bytes, start, endOfName(bytes, start, strings));
      names.set(start, name);
    }
    return name;
  };
}

const padded = (length: number) => Math.ceil(length / 4) * 4;

/** `unflatten_dt_nodes()`. */
function readStructure(bytes: Uint8Array, block: Block, nameAt: (at: number) => string): DeviceTree {
  const builder = new TreeBuilder();
  let node: OpenNode | undefined;
  let sawRoot = false;
  for (let at = block.start; at + 4 <= block.end; ) {
    const token = cellAt(bytes, at);
    const body = at + 4;
    switch (token) {
      case TOKEN.beginNode: {
        if (!node && sawRoot) fail(at, "a second root node");
        const end = endOfName(bytes, body, block);
        const name = textAt(bytes, body, end);
        if (node && (name === "" || name.includes("/"))) fail(body, `"${name}" cannot be a node's name`);
        node = node ? builder.child(node, name) : builder.root;
        sawRoot = true;
        at = body + padded(end + 1 - body);
        break;
      }
      case TOKEN.property: {
        if (!node) fail(at, "a property outside any node");
        const length = cellAt(bytes, body);
        const value = body + 8;
        if (value + length > block.end) fail(at, `a property of ${node.path} runs past the end of its block`);
        builder.addProperty(node, nameAt(body + 4), bytes.subarray(value, value + length));
        at = value + padded(length);
        break;
      }
      case TOKEN.endNode:
        if (!node) fail(at, "the end of a node that never began");
        node = node.parent;
        at = body;
        break;
      case TOKEN.nop:
        at = body;
        break;
      case TOKEN.end:
        if (node) fail(at, `the tree ends inside ${node.path}`);
        if (!sawRoot) fail(at, "the tree has no root node");
        return builder.finish();
      default:
        fail(at, `the DTB is damaged: 0x${token.toString(16)} is no token`);
    }
  }
  return fail(block.end, "the structure block stops short of its end token");
}
